# The installation can be moved: no file in it holds the prefix.
set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/bddsmith")
set(staged "${PROJECT_BINARY_DIR}/staged")

configure_package_config_file(cmake/config.cmake.in "${staged}/bddsmith-config.cmake"
  INSTALL_DESTINATION "${package_dir}" PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR)
write_basic_package_version_file("${staged}/bddsmith-config-version.cmake" COMPATIBILITY SameMajorVersion)

file(RELATIVE_PATH library_to_include "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
list(JOIN system_libraries " -l" system_flags)
configure_file(cmake/bddsmith.pc.in "${staged}/bddsmith.pc" @ONLY)
file(CREATE_LINK ${versioned_name} "${staged}/${shared_name}" SYMBOLIC)

install(DIRECTORY include/ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(PROGRAMS "${built}/${shared_name}" DESTINATION "${CMAKE_INSTALL_LIBDIR}" RENAME ${versioned_name})
install(FILES "${staged}/${shared_name}" "${built}/libbddsmith.a" DESTINATION "${CMAKE_INSTALL_LIBDIR}")
install(FILES "${staged}/bddsmith.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
install(FILES "${staged}/bddsmith-config.cmake" "${staged}/bddsmith-config-version.cmake"
  "${PROJECT_BINARY_DIR}/bddsmith-targets.cmake" DESTINATION "${package_dir}")
install(FILES LICENSE-APACHE LICENSE-MIT DESTINATION "${CMAKE_INSTALL_DOCDIR}")
if(BDDSMITH_COMMAND)
  install(PROGRAMS "${built}/bddsmith${CMAKE_EXECUTABLE_SUFFIX}" DESTINATION "${CMAKE_INSTALL_BINDIR}")
endif()
# The command writes its own manual, so it must run here.
if(BDDSMITH_COMMAND AND NOT CMAKE_CROSSCOMPILING)
  add_custom_target(bddsmith_manual ALL
    COMMAND "${CMAKE_COMMAND}" -E make_directory "${staged}/man1"
    COMMAND "${built}/bddsmith" man man1
    COMMAND "${built}/bddsmith" completions bash > bddsmith
    COMMAND "${built}/bddsmith" completions fish > bddsmith.fish
    COMMAND "${built}/bddsmith" completions zsh > _bddsmith
    WORKING_DIRECTORY "${staged}"
    VERBATIM)
  add_dependencies(bddsmith_manual bddsmith_cargo)
  install(DIRECTORY "${staged}/man1" DESTINATION "${CMAKE_INSTALL_MANDIR}")
  install(FILES "${staged}/bddsmith" DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions")
  install(FILES "${staged}/bddsmith.fish" DESTINATION "${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d")
  install(FILES "${staged}/_bddsmith" DESTINATION "${CMAKE_INSTALL_DATADIR}/zsh/site-functions")
endif()

# `cpack` makes an archive, and a .deb where Debian's tools are. A project that includes this one packs itself.
if(is_top_level)
  find_program(DPKG_SHLIBDEPS dpkg-shlibdeps)
  set(CPACK_GENERATOR TGZ)
  if(DPKG_SHLIBDEPS)
    list(APPEND CPACK_GENERATOR DEB)
  endif()
  set(CPACK_PACKAGE_FILE_NAME bddsmith-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR})
  set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Counts, ranks, lists and uniformly samples BDDs of an exact size")
  set(CPACK_PACKAGE_CONTACT "The bddsmith authors" CACHE STRING "The maintainer that the .deb names")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "The libraries, the headers for C and C++, and the command.")
  set(CPACK_DEBIAN_PACKAGE_SECTION libdevel)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # These add the trigger that runs ldconfig.
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  include(CPack)
endif()
