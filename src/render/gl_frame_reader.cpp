#include "render/judges.hpp"

#include <algorithm>

#include "gl/calls.hpp"
#include "gl/waiting.hpp"

namespace mts {
namespace {

constexpr std::size_t frames_per_wait = 2048;
constexpr std::array subjects{Subject::both, Subject::white, Subject::black};

// Verdicts without colour or readback. Whatever the queries cannot settle is read back after all.

// The quickest in the paper's experiment. They are counted back from the last, so that it is flushed too.
constexpr std::size_t queries_between_flushes = 4;

}  // namespace

GlFrameReader::GlFrameReader(Gpu& gpu, const Setup& setup)
    : painter_(gpu, setup),
      // OpenGL ES has no counting queries, and under multisampling OpenGL may count all of a fragment's
      // samples when any one passes.
      exact_counts_(!gpu.device().es && setup.samples == 1) {}

void GlFrameReader::paint(const Frame& frame, std::span<const Object> objects, bool ties) {
    ++frames_drawn_;
    painter_.begin(frame.area, true);
    painter_.let_ties_through(ties);
    painter_.paint(frame.camera, objects);
}

const Image& GlFrameReader::draw(const Frame& frame, std::span<const Object> objects, bool ties) {
    paint(frame, objects, ties);
    painter_.read_last(frame.area, image_);
    return image_;
}

std::vector<Verdict> GlFrameReader::by_tile_readbacks(std::span<const Frame> frames, Area area) {
    std::vector<Verdict> verdicts;
    if (painter_.device().software) {
        for (const Frame& frame : frames) verdicts.push_back(by_readback(frame, area));
        return verdicts;
    }
    while (!frames.empty()) {
        const std::span<const Frame> some = frames.first(std::min(frames.size(), frames_per_wait));
        frames = frames.subspan(some.size());
        std::vector<Buffer> buffers;
        for (const Frame& frame : some) {
            for (const Subject subject : subjects) {
                paint(frame, objects_of(frame, subject), true);
                buffers.push_back(painter_.target().start_reading({&frame.area, 1}));
            }
        }
        await_device();
        for (std::size_t i = 0; i < some.size(); ++i) {
            verdicts.push_back(verdict_of_pictures(area, [&](Subject subject) -> const Image& {
                image_ = Image(some[i].area.width, some[i].area.height);
                Target::finish_reading(buffers[i * subjects.size() + static_cast<std::size_t>(subject)],
                                       image_.pixels);
                return image_;
            }));
        }
    }
    return verdicts;
}

// "Black never passes LEQUAL against white" is "white always passes LESS against black". Drawn in that
// order, two full counts show that white won and that both planes were there, with no third draw.
void GlFrameReader::issue_counts(const Frame& frame, std::size_t pass, const QuerySet& queries) {
    // In place of a clear. A full count shows that every pixel was overwritten, and no other is believed.
    glDepthMask(GL_TRUE);
    glDepthFunc(GL_ALWAYS);
    run_query(GL_SAMPLES_PASSED, queries[0], [&] { painter_.draw(frame.camera, frame.black(), pass); });
    painter_.let_ties_through(false);
    glDepthMask(GL_FALSE);
    run_query(GL_SAMPLES_PASSED, queries[1], [&] { painter_.draw(frame.camera, frame.white(), pass); });
}

// With only "did any sample pass?", each plane's cover is shown by finding no cleared depth behind it.
void GlFrameReader::issue_booleans(const Frame& frame, std::size_t pass, const QuerySet& queries) {
    for (const std::size_t plane : {1U, 0U}) {
        painter_.clear_depth();
        painter_.draw(frame.camera, frame.objects[plane], pass);
        glDepthMask(GL_FALSE);
        run_query(GL_ANY_SAMPLES_PASSED, queries[plane], [&] { painter_.draw_at_cleared_depth(); });
    }
    run_query(GL_ANY_SAMPLES_PASSED, queries[2], [&] { painter_.draw(frame.camera, frame.black(), pass); });
}

std::optional<Verdict> GlFrameReader::verdict_of_queries(const Frame& frame, const QuerySet& queries) const {
    if (exact_counts_) {
        const auto full = static_cast<GLuint>(frame.area.area());
        if (query_result(queries[0]) != full) return std::nullopt;
        return query_result(queries[1]) == full ? Verdict::clean : Verdict::fight;
    }
    if (query_result(queries[2]) != 0) return Verdict::fight;
    if (query_result(queries[0]) != 0 || query_result(queries[1]) != 0) return std::nullopt;
    return Verdict::clean;
}

std::vector<Verdict> GlFrameReader::by_queries(std::span<const Frame> frames) {
    if (query_sets_.size() < frames.size()) query_sets_.resize(frames.size());
    if (frames.empty()) return {};
    painter_.begin(frames.front().area, false);
    std::vector<bool> issued;
    for (const Frame& frame : frames) {
        // Across layers, depth alone does not say which plane is seen.
        const auto pass = painter_.only_pass_of(frame.objects);
        if (pass) {
            ++frames_drawn_;
            painter_.limit_to(frame.area);
            (this->*(exact_counts_ ? &GlFrameReader::issue_counts : &GlFrameReader::issue_booleans))(
                frame, *pass, query_sets_[issued.size()]);
        }
        issued.push_back(pass.has_value());
        painter_.flush_now_and_then(frames.size() - issued.size(), queries_between_flushes);
    }
    if (std::find(issued.begin(), issued.end(), true) != issued.end()) await_device();
    std::vector<Verdict> verdicts;
    for (std::size_t i = 0; i < frames.size(); ++i) {
        const auto verdict = issued[i] ? verdict_of_queries(frames[i], query_sets_[i]) : std::nullopt;
        verdicts.push_back(verdict ? *verdict : by_readback(frames[i]));
    }
    check_gl("running occlusion queries");
    return verdicts;
}

}  // namespace mts
