# Include paths and warnings that every part shares.
add_library(pliant_base INTERFACE)
target_include_directories(pliant_base INTERFACE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/host)
target_compile_options(pliant_base INTERFACE
  $<$<COMPILE_LANGUAGE:CXX>:-Wall -Wextra -Wshadow -Wno-missing-field-initializers -fno-math-errno>)
if(PLIANT_WERROR)
  target_compile_options(pliant_base INTERFACE
    $<$<COMPILE_LANGUAGE:CXX>:-Werror> $<$<COMPILE_LANGUAGE:CUDA>:-Werror=all-warnings>)
endif()

set(test_seconds 600)
if(PLIANT_SANITIZE)
  set(test_seconds 3600)
endif()

# Most of the time of the compiler and of clang-tidy goes on library headers, so a target's files are compiled
# several at once. Names that are private to a file must therefore differ within its target.
option(PLIANT_UNITY "Compile several files at once" ON)
set(CMAKE_UNITY_BUILD ${PLIANT_UNITY})
set(CMAKE_UNITY_BUILD_BATCH_SIZE 32)

# pliant_library(NAME SOURCES ... LINK ...) makes the static library pliant_NAME.
function(pliant_library name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LINK" ${ARGN})
  add_library(pliant_${name} STATIC ${ARG_SOURCES})
  target_link_libraries(pliant_${name} PUBLIC pliant_base ${ARG_LINK})
endfunction()

# pliant_test(NAME SOURCES ... LINK ...) makes the GoogleTest program test_NAME.
function(pliant_test name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LINK" ${ARGN})
  add_executable(test_${name} ${ARG_SOURCES})
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(test_${name} PRIVATE pliant_base ${ARG_LINK} GTest::gmock GTest::gtest_main)
  # A test's own code takes far longer to optimise than to run.
  target_compile_options(test_${name} PRIVATE $<$<AND:$<COMPILE_LANGUAGE:CXX>,$<CONFIG:Release>>:-O1>)
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  gtest_discover_tests(test_${name} TEST_PREFIX ${name}. DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
                       PROPERTIES TIMEOUT ${test_seconds})
endfunction()

# pliant_python_test(NAME FILE [VARIABLE=VALUE...]) runs a pytest file, which finds the program in $PLIANT.
function(pliant_python_test name file)
  add_test(NAME ${name}
           COMMAND ${PLIANT_TEST_PYTHON} -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/${file})
  set(variables PLIANT=$<TARGET_FILE:pliant> ${ARGN})
  set_tests_properties(${name} PROPERTIES TIMEOUT ${test_seconds} ENVIRONMENT "${variables}")
endfunction()
