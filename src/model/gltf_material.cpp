#include "model/gltf_material.hpp"

#include "core/error.hpp"

namespace mts {
namespace {

// Where a blended texture is clearer than this, nobody sees it flicker.
constexpr double faintest_alpha = 0.05;

// Of the base colour, which an older extension calls diffuse.
const GltfFile::Json& colour_property(const GltfFile::Json& material, const std::string& ending) {
    const auto& older = GltfFile::member(GltfFile::extension(material, "KHR_materials_pbrSpecularGlossiness"),
                                         ("diffuse" + ending).c_str());
    const auto& usual =
        GltfFile::member(GltfFile::member(material, "pbrMetallicRoughness"), ("baseColor" + ending).c_str());
    return usual.is_null() ? older : usual;
}

double alpha_factor(const GltfFile::Json& material) {
    const GltfFile::Json& colour = colour_property(material, "Factor");
    return colour.size() == 4 ? colour.at(3).get<double>() : 1;
}

Wrap wrap_of(const GltfFile::Json& mode) {
    return mode == 33071 ? Wrap::clamp : mode == 33648 ? Wrap::mirror : Wrap::repeat;
}

}  // namespace

// As in three.js, only BLEND writes no depth.
Opacity opacity_of(const GltfFile::Json& material) {
    const std::string mode = material.value("alphaMode", "OPAQUE");
    if (mode == "BLEND") return alpha_factor(material) > 0 ? Opacity::blended : Opacity::invisible;
    if (mode == "MASK" && alpha_factor(material) < material.value("alphaCutoff", 0.5))
        return Opacity::invisible;
    if (GltfFile::member(GltfFile::extension(material, "KHR_materials_transmission"), "transmissionFactor") >
        0)
        return Opacity::glass;
    return mode == "OPAQUE" ? Opacity::opaque : Opacity::cut_out;
}

void cut_holes(GltfFile& file, const GltfFile::Json& material,
               const std::map<std::string, AccessorData>& texture_places, ModelBuilder& builder,
               ModelMesh& mesh) {
    const std::string mode = material.value("alphaMode", "OPAQUE");
    const GltfFile::Json& use = colour_property(material, "Texture");
    if (mode == "OPAQUE" || mesh.opacity == Opacity::invisible || !use.is_object()) return;
    const GltfFile::Json& given = GltfFile::extension(use, "KHR_texture_transform");
    const GltfFile::Json transform = given.is_object() ? given : GltfFile::Json::object();
    const auto places = texture_places.find(
        fmt::format("TEXCOORD_{}", transform.value("texCoord", use.value("texCoord", 0))));
    if (places == texture_places.end() || places->second.width != 2) return;

    const GltfFile::Json& texture = file.item("textures", GltfFile::member(use, "index"));
    const GltfFile::Json sampler =
        texture.contains("sampler") ? file.item("samplers", texture["sampler"]) : GltfFile::Json();
    const MaskSource source{fmt::format("number {}", use["index"].dump()),
                            (mode == "MASK" ? material.value("alphaCutoff", 0.5) : faintest_alpha) /
                                std::max(alpha_factor(material), 1e-6),
                            false, wrap_of(GltfFile::member(sampler, "wrapS")),
                            wrap_of(GltfFile::member(sampler, "wrapT"))};
    const auto offset = transform.value("offset", std::array{0.0, 0.0});
    const auto scale = transform.value("scale", std::array{1.0, 1.0});
    const double angle = transform.value("rotation", 0.0);
    const glm::dmat2 turn(std::cos(angle), -std::sin(angle), std::sin(angle), std::cos(angle));
    const std::vector<double>& numbers = places->second.numbers;
    for (std::size_t i = 0; i < numbers.size(); i += 2)
        mesh.mask_places.push_back(
            source.place(glm::dvec2(offset[0], offset[1]) +
                         turn * glm::dvec2(numbers[i] * scale[0], numbers[i + 1] * scale[1])));
    builder.cut_out(mesh, source, [&] {
        if (!texture.contains("source")) throw InputError("only PNG and JPEG are read");
        return file.image(texture["source"]);
    });
}

}  // namespace mts
