#include "viewer/viewer.hpp"

#include <imgui.h>

#include <algorithm>
#include <bit>

namespace mts {
namespace {

constexpr ImU32 warning_colour = IM_COL32(255, 170, 60, 255);
constexpr ImU32 outline_colour = IM_COL32(230, 60, 40, 255);

// Returns the index that was picked, if one was.
std::optional<std::size_t> pick(const char* label, const std::string& current, const Names& choices) {
    std::optional<std::size_t> picked;
    if (!ImGui::BeginCombo(label, current.c_str(), ImGuiComboFlags_HeightLarge)) return picked;
    for (std::size_t i = 0; i < choices.size(); ++i) {
        if (ImGui::Selectable(choices[i].c_str(), choices[i] == current)) picked = i;
    }
    ImGui::EndCombo();
    return picked;
}

// On the exponent: ImGui's own logarithmic sliders lose their resolution below the digits that they print.
bool log_slider(const char* label, double& value, double least, double most) {
    auto exponent = static_cast<float>(std::log10(std::max(value, least)));
    if (!ImGui::SliderFloat(label, &exponent, static_cast<float>(std::log10(least)),
                            static_cast<float>(std::log10(most)), brief(value).c_str(),
                            ImGuiSliderFlags_NoRoundToFormat | ImGuiSliderFlags_NoInput)) {
        return false;
    }
    value = *try_number(brief(std::pow(10.0, exponent)));
    return true;
}

void choose_scene_and_preset(ViewerModel& model) {
    Names scenes{name_of(model.sides[0].setup.geometry)};
    for (const ArtifactScene& scene : artifact_scenes()) scenes.push_back(scene.name);
    if (const auto picked =
            pick("scene", model.scene != nullptr ? model.scene->name : scenes.front(), scenes)) {
        model.scene = *picked == 0 ? nullptr : &artifact_scenes()[*picked - 1];
    }
    Names presets;
    for (const auto& [name, setup] : model.start().presets) presets.push_back(name);
    if (const auto picked = pick("preset", "apply to the left...", presets))
        model.apply_preset(model.start().presets[*picked].second);
}

void draw_controls(ViewerModel& model, std::vector<Action>& actions) {
    const auto button = [&](const char* label, Action action) {
        if (ImGui::Button(label)) actions.push_back(action);
    };
    ImGui::PushItemWidth(-ImGui::GetFontSize() * 5);
    choose_scene_and_preset(model);
    ImGui::BeginDisabled(model.scene != nullptr);
    Setup& left = model.sides[0].setup;
    Setup& right = model.sides[1].setup;
    const double size = left.z_near > 0 ? model.distance : left.z_far - left.z_near;
    if (left.z_near > 0) {
        log_slider("distance", model.distance, left.z_near, left.z_far);
    } else {
        ImGui::SliderScalar("distance", ImGuiDataType_Double, &model.distance, &left.z_near, &left.z_far,
                            "%.4g");
    }
    log_slider("gap", model.gap, size * 1e-9, size * 10);
    if (log_slider("near", left.z_near, 1e-6, 1e6)) right.z_near = left.z_near;
    if (log_slider("far", left.z_far, 1, 1e15)) right.z_far = left.z_far;
    ImGui::EndDisabled();
    if (log_slider("k", left.k, 1e-6, 1e3)) right.k = left.k;
    ImGui::PopItemWidth();
    button(model.paused ? "Play (space) ###pause" : "Pause (space)###pause", Action::pause);
    ImGui::SameLine();
    button("<", Action::step_back);
    ImGui::SameLine();
    button(">", Action::step_forward);
    ImGui::SameLine();
    ImGui::Text("pose %d", model.pose());
    button("Save PNG (S)", Action::save);
    button("Copy the command line (C)", Action::copy);
    ImGui::Separator();
    ImGui::TextWrapped("%s", model.message.c_str());
}

void draw_picture(const Side& side, const Texture& texture) {
    if (side.picture.pixels.empty()) return;
    const ImVec2 room = ImGui::GetContentRegionAvail();
    const auto width = static_cast<float>(side.picture.width);
    const auto height = static_cast<float>(side.picture.height);
    const float zoom = std::max(std::min(room.x / width, room.y / height), 0.01F);
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    // ImTextureID is a pointer before Dear ImGui 1.91.4, and a 64-bit integer since.
    ImGui::Image(std::bit_cast<ImTextureID>(std::uint64_t{texture.get()}), {width * zoom, height * zoom},
                 {0, 1}, {1, 0});
    if (!side.outline) return;
    const auto on_screen = [&](int x, int y) {
        return ImVec2(corner.x + static_cast<float>(x) * zoom,
                      corner.y + (height - static_cast<float>(y)) * zoom);
    };
    const Rect& box = *side.outline;
    ImGui::GetWindowDrawList()->AddRect(on_screen(box.x - 1, box.y + box.height + 1),
                                        on_screen(box.x + box.width + 1, box.y - 1), outline_colour, 0, 0,
                                        std::max(zoom, 1.0F));
}

void draw_side(ViewerModel& model, std::size_t index, const Texture& texture, std::vector<Action>& actions) {
    Side& side = model.sides.at(index);
    Names techniques;
    for (const Setup& setup : model.techniques()) techniques.push_back(setup.technique);
    ImGui::SetNextItemWidth(ImGui::GetContentRegionAvail().x * 0.62F);
    if (const auto picked = pick("##technique", side.setup.technique, techniques))
        model.choose_technique(index, model.techniques()[*picked]);
    ImGui::SameLine();
    ImGui::SetNextItemWidth(-1);
    if (const auto picked = pick("##format", side.setup.format, format_names()))
        side.setup.format = format_names()[*picked];
    ImGui::BeginDisabled(model.scene != nullptr);
    if (ImGui::Button(index == 0 ? "Find MTS here (F)" : "Find MTS here (G)"))
        actions.push_back(index == 0 ? Action::find_left : Action::find_right);
    ImGui::EndDisabled();
    ImGui::PushStyleColor(ImGuiCol_Text, side.faulty ? warning_colour : IM_COL32_WHITE);
    ImGui::TextWrapped("%s", side.caption.c_str());
    ImGui::PopStyleColor();
    draw_picture(side, texture);
}

}  // namespace

std::vector<Action> draw_panels(ViewerModel& model, const std::array<Texture, 2>& pictures,
                                const std::string& device) {
    std::vector<Action> actions;
    ImGui::SetNextWindowPos({0, 0});
    ImGui::SetNextWindowSize(ImGui::GetIO().DisplaySize);
    ImGui::Begin("mts", nullptr,
                 ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove | ImGuiWindowFlags_NoSavedSettings);
    ImGui::BeginChild("controls", {ImGui::GetFontSize() * 20, 0});
    draw_controls(model, actions);
    ImGui::Spacing();
    ImGui::TextWrapped("%s", device.c_str());
    ImGui::EndChild();
    for (std::size_t index = 0; index < pictures.size(); ++index) {
        ImGui::SameLine();
        const float width =
            index == 0 ? (ImGui::GetContentRegionAvail().x - ImGui::GetStyle().ItemSpacing.x) / 2 : 0;
        ImGui::BeginChild(index == 0 ? "left" : "right", {width, 0}, false, ImGuiWindowFlags_NoScrollbar);
        draw_side(model, index, pictures.at(index), actions);
        ImGui::EndChild();
    }
    ImGui::End();
    return actions;
}

}  // namespace mts
