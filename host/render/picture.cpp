#include "render/picture.hpp"

#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STB_IMAGE_WRITE_STATIC
#define STBI_WRITE_NO_STDIO
#include <stb_image_write.h>

#include <cstdlib>
#include <memory>

#include "io/atomic_file.hpp"

namespace pliant::render {

void write_png(const std::filesystem::path& file, const Picture& picture) {
  int size = 0;
  const std::unique_ptr<unsigned char, void (*)(void*)> bytes(
      stbi_write_png_to_mem(picture.rgb.data(), 0, picture.width, picture.height, 3, &size), std::free);
  if (!bytes) throw_write_error(file, std::make_error_code(std::errc::not_enough_memory));
  write_atomically(file, {reinterpret_cast<const char*>(bytes.get()), static_cast<std::size_t>(size)});
}

}  // namespace pliant::render
