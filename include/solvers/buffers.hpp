#pragma once

// Whole spans and buffers at a time.

#include <vector>

#include "solvers/executor.hpp"

namespace pliant {

template <class Executor, class Span, class T>
void fill(Executor& executor, Span span, T value) {
  executor.for_each(span.size(), [=] PLIANT_LAMBDA(std::size_t i) { span.store(i, value); });
}

template <class Executor, class T>
T download_one(Executor& executor, const SpanOf<Executor, T>& span, std::size_t index) {
  T value;
  executor.download(&value, span.subspan(index, 1));
  return value;
}

template <class Executor, class T>
std::vector<T> download_all(Executor& executor, const SpanOf<Executor, T>& span) {
  std::vector<T> values(span.size());
  if (!values.empty()) executor.download(values.data(), span);
  return values;
}

template <class Executor, class Buffer, class T>
void upload_all(Executor& executor, Buffer& buffer, const std::vector<T>& values) {
  buffer.reset(values.size());
  if (!values.empty()) executor.upload(buffer.span(), values.data());
}

}  // namespace pliant
