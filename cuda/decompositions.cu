// SVD and polar decomposition of many matrices, one to a thread.

#include "backends.hpp"
#include "device_executor.cuh"

namespace pliant::PLIANT_CUDA_TARGET {
namespace {

constexpr int threads = 128;

PLIANT_INLINE void decompose(const Mat3f& matrix, Svd<float>& result) { result = svd(matrix); }
PLIANT_INLINE void decompose(const Mat3f& matrix, Polar<float>& result) { result = polar(matrix); }

template <class Result>
__global__ void __launch_bounds__(threads) decompose_kernel(Span<Mat3f> matrices, Span<Result> results) {
  const std::size_t i = std::size_t(blockIdx.x) * threads + threadIdx.x;
  if (i >= matrices.size()) return;
  const Mat3f matrix = matrices[i];
  Result result;
  decompose(matrix, result);
  results.store(i, result);
}

template <class Result>
std::vector<Result> decompose_all(const std::vector<Mat3f>& matrices, const DeviceOptions& options) {
  std::vector<Result> results(matrices.size());
  if (matrices.empty()) return results;
  DeviceExecutor executor(options);
  Buffer<Mat3f> in;
  Buffer<Result> out;
  in.reset(matrices.size());
  out.reset(matrices.size());
  executor.upload(in.span(), matrices.data());
  executor.launch(decompose_kernel<Result>, (matrices.size() - 1) / threads + 1, threads, in.span(),
                  out.span());
  executor.download(results.data(), out.span());
  return results;
}

}  // namespace

std::vector<Svd<float>> batched_svd(const std::vector<Mat3f>& matrices, const DeviceOptions& options) {
  return decompose_all<Svd<float>>(matrices, options);
}

std::vector<Polar<float>> batched_polar(const std::vector<Mat3f>& matrices, const DeviceOptions& options) {
  return decompose_all<Polar<float>>(matrices, options);
}

}  // namespace pliant::PLIANT_CUDA_TARGET
