find_package(xsimd REQUIRED)

pliant_test(cpu SOURCES cpu_test.cpp small_arguments_test.cpp LINK pliant_cpu test_pieces)
target_include_directories(test_cpu SYSTEM PRIVATE $<TARGET_PROPERTY:xsimd,INTERFACE_INCLUDE_DIRECTORIES>)

# Checked code is inlined less, and never leaves the machine that built it.
if(PLIANT_SANITIZE)
  return()
endif()
foreach(set sse2 avx2 avx512)
  add_test(NAME cpu.KernelsKeepTheirInstructionsToThemselves/${set}
           COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} -DSET=${set} "-DOBJECTS=$<TARGET_OBJECTS:pliant_cpu_${set}>"
                   -P ${CMAKE_CURRENT_SOURCE_DIR}/check_symbols.cmake)
endforeach()
