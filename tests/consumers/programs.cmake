foreach(library bddsmith static)
  add_executable(with_${library} ${CHECKOUT}/c-examples/sample.c)
  target_link_libraries(with_${library} PRIVATE bddsmith::${library})
endforeach()
