#include "cli/common.hpp"
#include "cli/model_file.hpp"
#include "scan_report/close_up.hpp"
#include "scan_report/face_replay.hpp"

namespace mts {
namespace {

ExitCode replay_faces(const ModelFile& file, const Outputs& outputs) {
    const World& world = file.world;
    const FightNumbers fight = file.options.required("replay").parse(FightNumbers::parse);
    const View view{file.options.required("distance").parse(parse_number), own_gap, fight.pose};
    if (std::max(fight.front, fight.back) >= world.triangles().size())
        throw InputError("--replay: the model has only {} triangles; has it changed?",
                         world.triangles().size());
    const FacesReplay replayed =
        prepare(file.options, outputs, {file.setup})
            .run_one(
                FacesReplayTask{file.setup,
                                faces_of(world, {fight.front, fight.back, fight.behind, false, 0, 0, 0, {}}),
                                view,
                                {},
                                {}});
    if (!outputs.snapshots.empty()) file.save_picture(outputs, "replay " + fight.text(), replayed.picture);
    const Names& names = world.model().parts;
    print(fmt::format(
        "{}: {}, at {}\n", replayed.fights ? "fight" : "clean",
        pair_name(names[world.piece_of(fight.front).part], names[world.piece_of(fight.back).part]),
        brief(view.distance)));
    return replayed.fights ? exit_no : exit_yes;
}

ExitCode replay_view(ModelFile& file, const PairInView& pair, const Outputs& outputs) {
    const Names& names = file.world.model().parts;
    if (std::max(pair.front, pair.back) >= names.size())
        throw InputError("--replay: the model has only {} parts; has it changed?", names.size());
    const Requirement range = file.settle_range();
    const CloseUp replayed =
        prepare(file.options, outputs, {file.setup})
            .run_one(CloseUpTask{
                file.world.model(), drawing_of(file.world, file.setup, range, file.search), {pair}})
            .front();
    if (!outputs.snapshots.empty())
        file.save_picture(outputs, "replay " + fingerprint(pair.text()), replayed.picture);
    print(fmt::format("{}: {}, in {} pixels, seen from {}\n", replayed.pixels > 0 ? "fight" : "clean",
                      pair_name(names[pair.front], names[pair.back]), replayed.pixels,
                      place_text(pair.view.eye())));
    return replayed.pixels > 0 ? exit_no : exit_yes;
}

}  // namespace

ExitCode replay_scan(const Options& options, const Outputs& outputs) {
    if (options.files.size() > 1) throw InputError("--replay takes one model");
    const auto view = options.required("replay").parse(PairInView::parse);
    ModelFile file(options, options.files.front());
    return view ? replay_view(file, *view, outputs) : replay_faces(file, outputs);
}

}  // namespace mts
