#include "io/run_record.hpp"

#include "io/sample_data.hpp"
#include "pliant/error.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

class RunRecordFile : public testing::Test {
 protected:
  void write_edited(const std::string& from, const std::string& to) const {
    write_run_record(file, sample_record());
    std::string text = read_bytes(file);
    folder.write("run.json", text.replace(text.find(from), from.size(), to));
  }

  auto reading() const {
    return [this] { read_run_record(file); };
  }

  ScratchFolder folder;
  std::filesystem::path file = folder.path() / "run.json";
};

TEST_F(RunRecordFile, KeepsEveryField) {
  RunRecord written = sample_record({"ball", "crème \"brûlée\""});
  written.version = "1.2.3";
  written.backend = "cpu";
  written.status = "failed";
  written.error = "it diverged\nin step 4";
  written.scene = "drop.toml";
  written.frames = 7;
  written.every = 2;
  written.cell_size = 0.01;
  written.gravity = {0, -9.81, 0.1};
  written.steps = 1234;
  written.particle_steps = (std::uint64_t{1} << 60) + 1;
  written.simulate_seconds = 1.0 / 3;
  written.stages = {{"grid", 0.1}, {"transfer", 0.2}};
  written.colliders = {
      {"floor"},
      {"rod",
       {PrimitiveKind::capsule, {1, 2, 3}, rotation_matrix({0.1, 0.2, 0.3}), {0.1, 0.5, 0.1}},
       {{1, 0, 0}, {0, 2, 0}, {0, 0, 3}, 0.75}}};
  written.domain = DomainRecord{{-1, 0, -2}, {1, 3, 2}, true};
  write_run_record(file, written);
  const std::string text = read_bytes(file);

  const RunRecord record = read_run_record(file);
  const auto scalars = [](const RunRecord& r) {
    return std::tie(r.format, r.version, r.backend, r.status, r.error, r.scene, r.frames, r.frames_requested,
                    r.every, r.fps, r.cell_size, r.gravity.y, r.steps, r.particle_steps, r.simulate_seconds,
                    r.stages, r.formats, r.bodies.at(1).name, r.bodies[1].solver, r.bodies[1].spacing,
                    r.bodies[1].color, r.colliders.at(1).name, r.colliders[0].motion.until);
  };
  EXPECT_EQ(scalars(record), scalars(written));
  const auto distance_to_rod = [](const RunRecord& r) {
    return signed_distance(moved(r.colliders[1].shape, r.colliders[1].motion, 2), {0.3, 0.2, 0.1});
  };
  EXPECT_EQ(distance_to_rod(record), distance_to_rod(written));
  const DomainRecord domain = record.domain.value_or(DomainRecord{});
  EXPECT_TRUE(domain.walls && domain.min.z == -2 && domain.max.y == 3);

  write_run_record(file, record);
  EXPECT_EQ(read_bytes(file), text);
}

TEST_F(RunRecordFile, KeepsKeyframes) {
  RunRecord record = sample_record();
  record.colliders = {{"paddle", {}, {.until = 2, .keyframes = {{1}, {2, {4, 0, 0}, {0, 0, pi}}}}}};
  write_run_record(file, record);
  const Placement halfway = placement_at(read_run_record(file).colliders.at(0).motion, 1.5);
  EXPECT_EQ(halfway.pivot.x, 2);
  EXPECT_NEAR(halfway.rotation.x.y, 1, 1e-12);

  record.colliders[0].motion.keyframes[0].time = 3;
  write_run_record(file, record);
  EXPECT_THAT(reading(), throws_with<InputError>("'keyframes' is not in order of time"));
}

TEST_F(RunRecordFile, RecordsAMessageThatIsNotUtf8) {
  RunRecord record = sample_record();
  record.error = "cannot write caf\xe9";
  write_run_record(file, record);
  EXPECT_THAT(read_run_record(file).error, testing::StartsWith("cannot write caf"));
}

TEST_F(RunRecordFile, RefusesANewerFormatWhateverItsKeys) {
  folder.write("run.json", R"({"format": 2})");
  EXPECT_THAT(reading(), throws_with<InputError>("format 2", "newer Pliant"));
}

TEST_F(RunRecordFile, SaysWhatIsDamaged) {
  EXPECT_THAT(reading(), throws_with<InputError>(file.string(), "No such file"));
  for (const char* text : {"", "{\"format\": 1,", "[]", "null", "{\"format\": 1e999}"}) {
    folder.write("run.json", text);
    EXPECT_THAT(reading(), throws_with<InputError>(file.string(), "damaged")) << text;
  }
  write_edited("\"fps\"", "\"rate\"");
  EXPECT_THAT(reading(), throws_with<InputError>("'fps' is missing"));
  write_edited("10.0", "\"ten\"");
  EXPECT_THAT(reading(), throws_with<InputError>("'fps' has the wrong type"));
  write_edited("0.005", "0");
  EXPECT_THAT(reading(), throws_with<InputError>("'spacing' is not positive"));
  write_edited("\"frames\": 0", "\"frames\": -1");
  EXPECT_THAT(reading(), throws_with<InputError>("'frames' is not a count"));
  write_edited("ball", "../ball");
  EXPECT_THAT(reading(), throws_with<InputError>("'../ball' cannot be a body's name"));
}

}  // namespace
}  // namespace pliant::test
