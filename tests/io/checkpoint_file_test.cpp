#include "io/checkpoint_file.hpp"

#include <gmock/gmock.h>

#include <numeric>

#include "io/checkpoint_store.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

class Checkpoint : public ::testing::Test {
 protected:
  Checkpoint() {
    CheckpointWriter writer(file);
    std::vector<double> thirds{1.0 / 3, -2.0 / 3};
    std::vector<Vec3i> none;
    writer.array("thirds", thirds);
    writer.array("none", none);
    writer.commit();
  }

  /// Replaces the file by one whose checksum is right.
  void seal(std::string body) {
    Checksum checksum;
    checksum.add(body);
    const std::uint64_t sum = checksum.value();
    scratch.write("saved", body.append(reinterpret_cast<const char*>(&sum), sizeof(sum)));
  }

  ScratchFolder scratch;
  std::filesystem::path file = scratch.path() / "saved";
};

TEST_F(Checkpoint, GivesBackLongArraysFromLessSpace) {
  std::vector<std::int32_t> ids(2'500'001), back;
  std::iota(ids.begin(), ids.end(), -7);
  CheckpointWriter writer(file);
  writer.array("ids", ids);
  writer.commit();
  CheckpointReader(file).array("ids", back);
  EXPECT_TRUE(back == ids);
  EXPECT_LT(std::filesystem::file_size(file), ids.size());
}

TEST_F(Checkpoint, ConvertsPrecisionAndNothingElse) {
  CheckpointReader reader(file);
  std::vector<float> floats;
  reader.array("thirds", floats);
  EXPECT_THAT(floats, ::testing::ElementsAre(1.0f / 3, -2.0f / 3));
  std::vector<std::int64_t> integers;
  double one = 0;
  EXPECT_THAT([&] { reader.array("thirds", integers); }, ThrowsMessage<InputError>(HasSubstr("wrong type")));
  EXPECT_THAT([&] { reader.value("thirds", one); }, ThrowsMessage<InputError>(HasSubstr("has 2 numbers")));
  EXPECT_THAT([&] { reader.array("absent", floats); },
              ThrowsMessage<InputError>(HasSubstr("no array 'absent'")));
}

TEST_F(Checkpoint, AnyChangedBitOrLengthIsDamage) {
  const std::string good = read_bytes(file);
  for (std::size_t i = 0; i < good.size(); ++i) {
    std::string changed = good;
    changed[i] = char(changed[i] ^ (1 << i % 8));
    for (const std::string& bytes : {changed, good.substr(0, i), good + good[i]})
      EXPECT_THROW(CheckpointReader{scratch.write("saved", bytes)}, DamagedCheckpoint) << i;
  }
}

TEST_F(Checkpoint, ANewerFormatIsRefusedAndNoOlderCheckpointTakesItsPlace) {
  std::filesystem::create_directory(scratch.path() / "checkpoints");
  std::filesystem::copy(file, scratch.path() / "checkpoints/checkpoint_0003.pliant");
  seal("Pliant checkpoint format 2\nwho knows");
  std::filesystem::copy(file, scratch.path() / "checkpoints/checkpoint_0004.pliant");
  EXPECT_THAT([&] { CheckpointStore(scratch.path()).open_newest({}); },
              ThrowsMessage<InputError>(AllOf(HasSubstr("checkpoint_0004"), HasSubstr("has format 2"),
                                              HasSubstr("reads format 1"))));
}

TEST_F(Checkpoint, ASaveThatFailsLeavesTheEarlierOnes) {
  CheckpointStore store(scratch.path());
  for (int step : {1, 2, 3}) store.add([&step](Archive& archive) { archive.value("step", step); });
  EXPECT_THROW(store.add([](Archive&) { throw RunError("full"); }), RunError);
  const std::vector<std::filesystem::path> files(
      std::filesystem::directory_iterator(scratch.path() / "checkpoints"), {});
  EXPECT_EQ(files.size(), 2);
  int step = 0;
  if (auto reader = CheckpointStore(scratch.path()).open_newest({})) reader->value("step", step);
  EXPECT_EQ(step, 3);
}

}  // namespace
}  // namespace pliant::test
