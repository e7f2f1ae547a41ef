# Run with -P. It builds with Cargo, and copies the files that Cargo reports into BUILT. Cargo's own settings can
# put them anywhere.
execute_process(
  COMMAND "${CARGO}" build --release --locked --message-format json-render-diagnostics ${FLAGS}
  OUTPUT_VARIABLE report RESULT_VARIABLE failed)
if(failed)
  message(FATAL_ERROR "Cargo could not build bddsmith")
endif()

file(MAKE_DIRECTORY "${BUILT}")
foreach(name IN LISTS NAMES)
  string(REPLACE "." "\\." pattern "${name}")
  # The first name of a list of files follows a bracket, and the others a comma.
  string(REGEX MATCHALL "(\"filenames\":\\[|,)\"[^\"]*[/\\\\]${pattern}\"" found "${report}")
  string(REGEX MATCH "\"([^\"]*)\"$" path "${found}")
  if(NOT path)
    message(FATAL_ERROR "Cargo built no ${name} for this target")
  endif()
  execute_process(COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${CMAKE_MATCH_1}" "${BUILT}/${name}" RESULT_VARIABLE failed)
  if(failed)
    message(FATAL_ERROR "could not copy ${name} to ${BUILT}")
  endif()
endforeach()

# A program asks the loader for the versioned name.
if(UNIX)
  file(CREATE_LINK "${SHARED_NAME}" "${BUILT}/${VERSIONED_NAME}" SYMBOLIC)
endif()
