# With PLIANT_SANITIZE, adds AddressSanitizer and UBSan to every part. It comes after their targets are made.
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  message(FATAL_ERROR "PLIANT_SANITIZE needs Clang: GCC takes over ten minutes for each checked SIMD kernel")
endif()

# The runtime is shared, so that Python can load it too.
execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=libclang_rt.asan-x86_64.so
  OUTPUT_VARIABLE sanitizer_runtime OUTPUT_STRIP_TRAILING_WHITESPACE)
get_filename_component(runtime_folder ${sanitizer_runtime} DIRECTORY)
set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
target_compile_definitions(pliant_base INTERFACE PLIANT_SANITIZE)
target_compile_options(pliant_base INTERFACE
  $<$<COMPILE_LANGUAGE:CXX>:${sanitizers} -O1 -gline-tables-only -Wno-pass-failed>)
target_link_options(pliant_base INTERFACE ${sanitizers} -shared-libasan -Wl,-rpath,${runtime_folder})

# UBSan's checks of pointers take the address of every small vector, which keeps it out of the registers and makes a
# solver up to three times slower again. There, bad pointers are left to AddressSanitizer.
foreach(part cpu cpu_sse2 cpu_avx2 cpu_avx512 cuda_emulated reference elastons coupling)
  set_target_properties(pliant_${part} PROPERTIES PLIANT_NUMERICAL ON)
endforeach()
target_compile_options(pliant_base INTERFACE
  $<$<BOOL:$<TARGET_PROPERTY:PLIANT_NUMERICAL>>:-fno-sanitize=alignment,null,object-size,pointer-overflow,vptr>)

target_compile_options(pliant_openvdb INTERFACE -fsanitize-ignorelist=${CMAKE_CURRENT_LIST_DIR}/sanitizer_ignores.txt)
