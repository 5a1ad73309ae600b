# An inline function that is emitted for AVX-512 could be linked into code for any processor. So the objects of
# each instruction set may export functions in that set's own namespace only.
execute_process(COMMAND ${NM} --demangle --defined-only --extern-only ${OBJECTS}
                OUTPUT_VARIABLE symbols COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL " [TW] [^\n]*" functions "${symbols}")
if(NOT functions)
  message(FATAL_ERROR "found no functions in ${OBJECTS}")
endif()
list(FILTER functions EXCLUDE REGEX "pliant::cpu::${SET}::|__clang_call_terminate")
if(functions)
  message(FATAL_ERROR "code for ${SET} could leak through: ${functions}")
endif()
