find_package(xsimd REQUIRED)

pliant_test(cpu SOURCES cpu_test.cpp small_arguments_test.cpp LINK pliant_cpu test_pieces xsimd)

foreach(set sse2 avx2 avx512)
  add_test(NAME cpu.KernelsKeepTheirInstructionsToThemselves/${set}
           COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} -DSET=${set} "-DOBJECTS=$<TARGET_OBJECTS:pliant_cpu_${set}>"
                   -P ${CMAKE_CURRENT_SOURCE_DIR}/check_symbols.cmake)
endforeach()
