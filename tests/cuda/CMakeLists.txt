# Built both ways into one program. The GPU half skips where there is no GPU.
pliant_test(device LINK test_pieces)
pliant_kernel_sources(test_device builtins_test.cu executor_test.cu skinning_test.cu)
# PTX, which the driver of any GPU compiles when the tests start.
set_target_properties(test_device PROPERTIES CUDA_ARCHITECTURES 75-virtual)

# Kernels that are wrong on purpose, for the emulator to catch.
pliant_test(emulator LINK pliant_cuda_emulated)
pliant_emulated_sources(test_emulator memory_test.cu race_test.cu stream_test.cu sync_test.cu)
