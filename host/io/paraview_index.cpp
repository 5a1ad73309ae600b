#include "io/paraview_index.hpp"

#include <fmt/core.h>

#include "io/layout.hpp"
#include "io/run_record.hpp"
#include "io/text.hpp"

namespace pliant {
namespace {

constexpr std::string_view index_header = R"(<?xml version="1.0"?>
<!-- {}{} -->
<VTKFile type="Collection" version="1.0" byte_order="LittleEndian">
  <Collection>
)";

constexpr const char* index_footer = R"(  </Collection>
</VTKFile>
)";

}  // namespace

ParaviewIndex::ParaviewIndex(const std::filesystem::path& folder, const std::string& body)
    : escaped_body_(escape_xml(body)),
      file_(folder / index_file_name(body), fmt::format(index_header, signature, output_format),
            index_footer) {}

void ParaviewIndex::add(int frame, double time) {
  file_.append(fmt::format("    <DataSet timestep=\"{}\" part=\"0\" file=\"{}/{}\"/>\n", time, escaped_body_,
                           frame_file_name(frame, "vtu")));
}

}  // namespace pliant
