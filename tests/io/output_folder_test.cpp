#include "io/output_folder.hpp"

#include <cmath>
#include <locale>

#include "io/sample_data.hpp"
#include "pliant/error.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

using testing::EndsWith;
using testing::HasSubstr;
using testing::UnorderedElementsAre;

class Output : public testing::Test {
 protected:
  ScratchFolder scratch;
  std::filesystem::path out = scratch.path() / "my runs" / "été";
};

TEST_F(Output, WritesEachFormatOfEachBody) {
  OutputFolder folder(out, sample_record({"ball", "sand"}), false);
  folder.write_body(0, 0, sample_frame(2));
  folder.write_body(1, 12345, sample_frame(0));
  EXPECT_THAT(files_under(out), UnorderedElementsAre("run.json", "stats.csv", "forces.csv", "ball.pvd",
                                                     "sand.pvd", "ball/frame_0000.ply", "ball/frame_0000.vtu",
                                                     "sand/frame_12345.ply", "sand/frame_12345.vtu"));
}

TEST_F(Output, WithoutFormatsWritesOnlyTheTables) {
  RunRecord record = sample_record();
  record.formats.clear();
  OutputFolder folder(out, record, false);
  folder.write_body(0, 0, sample_frame(2));
  record.status = "completed";
  folder.write_record(record);
  EXPECT_THAT(files_under(out), UnorderedElementsAre("run.json", "stats.csv", "forces.csv"));
  EXPECT_FALSE(exists(out / "ball"));
  EXPECT_EQ(read_run_record(out / "run.json").status, "completed");
}

TEST_F(Output, TheIndexIsCompleteAfterEveryFrame) {
  const std::string footer = "  </Collection>\n</VTKFile>\n";
  OutputFolder folder(out, sample_record({"a<b&c"}), false);
  std::string ending = "<Collection>\n";
  EXPECT_THAT(read_bytes(out / "a<b&c.pvd"), EndsWith(ending + footer));
  for (const int frame : {1, 3}) {
    folder.write_body(0, frame, sample_frame(1));
    const std::string digit = std::to_string(frame);
    ending.append("    <DataSet timestep=\"0.").append(digit).append("\" part=\"0\" ");
    ending.append("file=\"a&lt;b&amp;c/frame_000").append(digit).append(".vtu\"/>\n");
    EXPECT_THAT(read_bytes(out / "a<b&c.pvd"), EndsWith(ending + footer));
  }
}

TEST_F(Output, TablesAreExactAndQuotedInAnyLocale) {
  struct DecimalComma : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
    std::string do_grouping() const override { return "\3"; }
  };
  const std::locale before = std::locale::global({std::locale(), new DecimalComma});
  OutputFolder folder(out, sample_record({"a,\"b\""}), false);
  folder.write_tables(
      3, {{1000000, 0.1 + 0.2, {1, 2, 3}, {4, 5, 6}, {7, 8, 9}, 1e-30, 11, {-1, -0.0, -3}, {12, 13, 14}}},
      {{"floor", {0, -9.81, 0}}, {"grip", {1, 2, 3}}});
  std::locale::global(before);

  EXPECT_EQ(
      read_bytes(out / "stats.csv"),
      "frame,time,body,points,mass,com_x,com_y,com_z,momentum_x,momentum_y,momentum_z,angular_momentum_x,"
      "angular_momentum_y,angular_momentum_z,kinetic_energy,elastic_energy,min_x,min_y,min_z,max_x,max_y,max_"
      "z\n"
      "3,0.3,\"a,\"\"b\"\"\",1000000,0.30000000000000004,1,2,3,4,5,6,7,8,9,1e-30,11,-1,0,-3,12,13,14\n");
  EXPECT_EQ(read_bytes(out / "forces.csv"),
            "frame,time,name,force_x,force_y,force_z\n3,0.3,floor,0,-9.81,0\n3,0.3,grip,1,2,3\n");
}

TEST_F(Output, AValueThatIsNotFiniteReachesNeitherTable) {
  OutputFolder folder(out, sample_record(), false);
  EXPECT_THAT(
      [&] {
        folder.write_tables(1, {{}}, {{"floor", {0, std::nan(""), 0}}});
      },
      throws_with<RunError>("forces.csv", "'floor'", "not finite"));
  EXPECT_EQ(read_bytes(out / "stats.csv"), statistics_header);
}

TEST_F(Output, AFailedAppendLeavesTheFileAsItWas) {
  GrowingFile file(scratch.path() / "list", "<", ">");
  file.append("one");
  EXPECT_THAT(failure_with_files_up_to<RunError>(8, [&] { file.append(", two, three"); }), HasSubstr("list"));
  EXPECT_EQ(read_bytes(file.path()), "<one>");
  file.append(", two");
  EXPECT_EQ(read_bytes(file.path()), "<one, two>");
}

TEST_F(Output, CheckingChangesNothing) {
  OutputFolder::check_available(out, false);
  EXPECT_TRUE(is_empty(scratch.path()));
}

TEST_F(Output, RefusesAPathThatCannotBeAFolder) {
  const std::filesystem::path file = scratch.write("file", "text");
  for (const std::filesystem::path& path : {file, file / "below", std::filesystem::path()}) {
    EXPECT_THROW(OutputFolder::check_available(path, true), InputError) << path;
    EXPECT_THROW(OutputFolder(path, sample_record(), true), InputError) << path;
  }
  EXPECT_THROW(OutputFolder(scratch.path() / std::string(300, 'a'), sample_record(), true), InputError);
}

TEST_F(Output, RefusesBodyNamesThatLeaveTheFolderOrClash) {
  for (const char* name : {"", ".", "..", "../up", "a/b", "a\nb", "run.json", "stats.csv", "ball.pvd"}) {
    EXPECT_THROW(OutputFolder(out, sample_record({name}), false), InputError) << name;
  }
  EXPECT_TRUE(is_empty(scratch.path()));
}

}  // namespace
}  // namespace pliant::test
