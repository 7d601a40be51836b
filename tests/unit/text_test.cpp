#include <gtest/gtest.h>

#include "core/encoding.hpp"
#include "core/error.hpp"
#include "core/numbers.hpp"
#include "helpers/random_setup.hpp"
#include "report/markup.hpp"
#include "settings/settings.hpp"
#include "tables/csv.hpp"
#include "tables/reader.hpp"

namespace mts {
namespace {

TEST(Numbers, RoundTripThroughText) {
    Dice dice(1, 0);
    for (int i = 0; i < 2000; ++i) {
        const double value = dice.log_uniform(1e-38, 1e38);
        ASSERT_EQ(try_number(exact(value)), value);
        ASSERT_TRUE(round_down(value) <= value && value <= round_up(value) &&
                    round_up(value) <= round_down(value) * 1.1001)
            << value;
    }
}

TEST(Numbers, RefuseWhatIsNotAFloat32) {
    for (const char* text : {"", "nan", "inf", "1e39", "1e-39", "1e999", "0x10", "1 2", "1,5", "+-1", "1m"})
        EXPECT_THROW(parse_number(text), InputError) << text;
}

TEST(Distances, AreSortedListsOrLogarithmicRanges) {
    EXPECT_EQ(parse_distances("1:1000:4"), (std::vector<double>{1, 10, 100, 1000}));
    EXPECT_EQ(parse_distances(" 8, 2:8:3,8"), (std::vector<double>{2, 4, 8}));
    EXPECT_EQ(parse_distances("5:5:1"), (std::vector<double>{5}));
    for (const char* text : {"1:10", "10:1:3", "1:10:1", "1:10:2.5", "0:10:3", "1,,2", "1:10:100001"})
        EXPECT_THROW(parse_distances(text), InputError) << text;
}

TEST(CellNumbers, FollowTheFilesDecimalMark) {
    EXPECT_EQ(read_cell_number("1,005", ','), 1.005);
    EXPECT_EQ(read_cell_number("1,005", '.'), 1005);
    EXPECT_EQ(read_cell_number("1.048.576,5", ','), 1048576.5);
    EXPECT_EQ(read_cell_number("1 024", std::nullopt), 1024);
    EXPECT_EQ(read_cell_number("2,29E-05", ','), 2.29e-5);
    EXPECT_THROW(read_cell_number("1,005", std::nullopt), InputError);
    EXPECT_THROW(read_cell_number("0.5", ','), InputError);
    EXPECT_EQ(decimal_mark_shown("0,001"), ',');
    EXPECT_EQ(decimal_mark_shown("1,048,576"), '.');
    EXPECT_EQ(decimal_mark_shown("1.005"), std::nullopt);
}

TEST(Rounding, ReachesHalfAUnitOfTheLastDigitShown) {
    EXPECT_DOUBLE_EQ(rounding_margin(1.07e9, 3), 5e6);
    EXPECT_DOUBLE_EQ(rounding_margin(1024, 3), 0.5);
    EXPECT_DOUBLE_EQ(rounding_margin(0.02, 1), 0.005);
}

TEST(Settings, RoundTripThroughTheirCells) {
    for (int seed = 0; seed < 200; ++seed) {
        Dice dice(seed, 0);
        const mts::Setup setup = random_setup(dice, Api::gles);
        Names texts;
        for (const Setting& setting : settings()) texts.push_back(setting.text(setup));
        ASSERT_EQ(setup_cells(setup_from_texts(texts)), setup_cells(setup));
    }
}

TEST(Markup, LeavesNoWayOut) {
    EXPECT_EQ(escape_xml("<a b=\"&\">\x01"), "&lt;a b=&quot;&amp;&quot;&gt; ");
    EXPECT_EQ(escape_markdown("a|[b](c)\n`"), "a\\|\\[b\\](c) \\`");
    EXPECT_EQ(safe_file_name("../A b/c"), ".._a_b_c");
    EXPECT_EQ(shell_quote("it's $x", "posix"), "'it'\\''s $x'");
    EXPECT_EQ(shell_quote("it's $x", "powershell"), "'it''s $x'");
    EXPECT_EQ(shell_quote("-1,-2", "powershell"), "'-1,-2'");
    EXPECT_EQ(shell_quote(R"(C:\a b\)", "cmd"), R"("C:\a b\\")");
}

// The vectors of RFC 4648, section 10.
TEST(Base64, MatchesTheStandard) {
    for (const auto& [bytes, text] :
         {std::pair{"", ""}, {"f", "Zg=="}, {"fo", "Zm8="}, {"foobar", "Zm9vYmFy"}}) {
        EXPECT_EQ(to_base64(bytes), text);
        EXPECT_EQ(from_base64(text), bytes);
    }
    EXPECT_EQ(from_base64("Zm8"), "fo");
    EXPECT_FALSE(from_base64("Zm 8="));
}

TEST(Encoding, NothingIsCutShortInSilence) {
    using namespace std::string_literals;
    EXPECT_EQ(decode_text("a\0\r\0\n\0b\0"s, "f"), "a\nb");
    EXPECT_THROW(decode_text("a\0b\0\0\0c\0"s, "f"), InputError);
    EXPECT_THROW(decode_text("\xFF\xFEx\0\x3D\xD8"s, "f"), InputError);
    EXPECT_EQ(text_bytes("caf\xE9", "f"), "caf\xE9");
    EXPECT_EQ(valid_text("caf\xE9"), "caf\xEF\xBF\xBD");
}

}  // namespace
}  // namespace mts
