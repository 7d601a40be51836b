// A glTF 2.0 scene: its nodes, primitives, materials and camera.
#include <glm/gtc/quaternion.hpp>
#include <glm/gtc/type_ptr.hpp>

#include "core/error.hpp"
#include "model/gltf_file.hpp"
#include "model/model_builder.hpp"
#include "model/read_model.hpp"

namespace mts {
namespace {

using Json = GltfFile::Json;
constexpr auto member = GltfFile::member;
constexpr auto extension = GltfFile::extension;

enum Mode { triangles = 4, strip = 5, fan = 6 };

bool is_understood(const std::string& name) {
    const Names geometry = {"KHR_draco_mesh_compression", "EXT_meshopt_compression",
                            "KHR_meshopt_compression",    "KHR_mesh_quantization",
                            "EXT_mesh_gpu_instancing",    "KHR_node_visibility"};
    // Extensions for these hold no geometry.
    const Names topics = {"materials", "texture", "techniques", "lights", "animation", "xmp", "audio"};
    const Names words = split(name, '_');
    return contains(geometry, name) || (words.size() > 1 && contains(topics, words[1]));
}

std::vector<double> numbers_of(const Json& node, const char* name, std::vector<double> fallback) {
    if (!node.contains(name)) return fallback;
    if (node[name].size() != fallback.size())
        throw InputError("a node's {} has {} numbers, not {}", name, node[name].size(), fallback.size());
    return node[name];
}

glm::dmat4 compose(const double* move, const double* turn, const double* scale) {
    glm::dmat4 matrix = glm::mat4_cast(glm::dquat(turn[3], turn[0], turn[1], turn[2]));
    for (int i = 0; i < 3; ++i) matrix[i] *= scale[i];
    matrix[3] = {move[0], move[1], move[2], 1};
    return matrix;
}

const std::vector<double> no_move{0, 0, 0};
const std::vector<double> no_turn{0, 0, 0, 1};
const std::vector<double> no_scale{1, 1, 1};

glm::dmat4 local_transform(const Json& node) {
    if (node.contains("matrix"))
        return glm::make_mat4(numbers_of(node, "matrix", std::vector<double>(16)).data());
    return compose(numbers_of(node, "translation", no_move).data(),
                   numbers_of(node, "rotation", no_turn).data(), numbers_of(node, "scale", no_scale).data());
}

void require_shape(const AccessorData& data, const std::string& name, std::size_t width, std::size_t count) {
    if (data.width != width || data.count() != count)
        throw InputError("{} has {} elements of {} numbers, and should have {} of {}", name, data.count(),
                         data.width, count, width);
}

std::vector<glm::vec3> vectors_of(const AccessorData& data) {
    std::vector<glm::vec3> vectors(data.count());
    for (std::size_t i = 0; i < vectors.size(); ++i) vectors[i] = glm::make_vec3(&data.numbers[3 * i]);
    return vectors;
}

std::vector<std::uint32_t> triangles_of(const std::vector<double>& order, int mode) {
    if (mode == triangles && order.size() % 3 != 0)
        throw InputError("{} corners make no whole triangles", order.size());
    std::vector<std::uint32_t> indices;
    for (std::size_t i = 0; i + 2 < order.size(); i += mode == triangles ? 3 : 1) {
        const std::size_t odd = mode == strip ? i % 2 : 0;
        for (const std::size_t corner : {mode == fan ? 0 : i, i + 1 + odd, i + 2 - odd}) {
            if (!(order[corner] >= 0 && order[corner] < 0x1p32))
                throw InputError("{} is no index", order[corner]);
            indices.push_back(static_cast<std::uint32_t>(order[corner]));
        }
    }
    return indices;
}

Opacity opacity_of(const Json& material) {
    const std::string mode = material.value("alphaMode", "OPAQUE");
    const Json& colour = member(member(material, "pbrMetallicRoughness"), "baseColorFactor");
    const double alpha = colour.size() == 4 ? colour.at(3).get<double>() : 1;
    if (mode == "BLEND") return alpha > 0 ? Opacity::blended : Opacity::invisible;
    if (mode == "MASK" && alpha < material.value("alphaCutoff", 0.5)) return Opacity::invisible;
    // Glass hides nothing behind it.
    const Json& transmission = extension(material, "KHR_materials_transmission");
    if (member(transmission, "transmissionFactor") > 0) return Opacity::blended;
    return mode == "OPAQUE" && transmission.is_null() ? Opacity::opaque : Opacity::cut_out;
}

class SceneReader {
public:
    explicit SceneReader(GltfFile& file) : file_(file) {}

    Model read() {
        const Json& root = file_.root();
        for (const Json& name : member(root, "extensionsRequired")) {
            if (!is_understood(name))
                throw InputError("it requires the extension {}, which is not known", excerpt(name.dump()));
        }
        find_world_transforms();
        if (member(root, "scenes").size() > 1)
            builder_.note("Of its scenes, only the default one is scanned.");
        if (!member(root, "animations").empty()) builder_.note("Animations are not played.");
        std::vector<Json> waiting = roots_;
        if (!member(root, "scenes").empty()) {
            const Json& listed = member(file_.item("scenes", root.value("scene", Json(0))), "nodes");
            waiting.assign(listed.begin(), listed.end());
        }
        std::vector<bool> placed(world_.size());
        for (std::size_t i = 0; i < waiting.size(); ++i) {
            const Json& node = file_.item("nodes", waiting[i]);
            const std::size_t number = waiting[i];
            if (placed[number] || member(extension(node, "KHR_node_visibility"), "visible") == false)
                continue;
            placed[number] = true;
            if (node.contains("camera")) offer_camera(file_.item("cameras", node["camera"]));
            if (node.contains("mesh")) place(node, number);
            for (const Json& child : member(node, "children")) waiting.push_back(child);
        }
        Model model = builder_.finish();
        model.y_is_up = true;
        return model;
    }

private:
    void find_world_transforms() {
        const std::size_t count = member(file_.root(), "nodes").size();
        parents_.assign(count, count);
        for (std::size_t i = 0; i < count; ++i) {
            for (const Json& child : member(file_.item("nodes", i), "children")) {
                file_.item("nodes", child);
                if (std::exchange(parents_[child.get<std::size_t>()], i) != count)
                    throw InputError("nodes[{}] has two parents, or is in a cycle", child.dump());
            }
        }
        world_.resize(count);
        std::vector<std::size_t> order;
        for (std::size_t i = 0; i < count; ++i) {
            if (parents_[i] == count) order.push_back(i);
        }
        roots_.assign(order.begin(), order.end());
        for (std::size_t i = 0; i < order.size(); ++i) {
            const std::size_t number = order[i];
            const Json& node = file_.item("nodes", number);
            world_[number] = (parents_[number] == count ? glm::dmat4(1) : world_[parents_[number]]) *
                             local_transform(node);
            for (const Json& child : member(node, "children")) order.push_back(child);
        }
        if (order.size() < count) throw InputError("its nodes form a cycle");
    }

    void offer_camera(const Json& camera) {
        if (const Json& lens = member(camera, "perspective"); lens.is_object()) {
            builder_.offer_camera({lens.value("znear", 0.0), lens.value("zfar", HUGE_VAL),
                                   glm::degrees(lens.value("yfov", 0.0)), lens.value("aspectRatio", 0.0),
                                   false});
        } else if (const Json& box = member(camera, "orthographic"); box.is_object()) {
            const double half_height = std::abs(box.value("ymag", 0.0));
            builder_.offer_camera({box.value("znear", 0.0), box.value("zfar", 0.0), 2 * half_height,
                                   std::abs(box.value("xmag", 0.0)) / half_height, true});
        }
    }

    // Exporters often put the mesh on a nameless node under the one that the artist named.
    std::string name_of_node(std::size_t number) const {
        const Json& node = file_.item("nodes", number);
        std::string name = node.value("name", "");
        if (name.empty()) name = file_.item("meshes", node["mesh"]).value("name", "");
        if (name.empty() && parents_[number] < parents_.size())
            name = file_.item("nodes", parents_[number]).value("name", "");
        return name.empty() ? fmt::format("node {}", number) : name;
    }

    // A skin takes the place of its node's transform. At rest all its joints move the mesh alike.
    glm::dmat4 rest_transform(const Json& skin) {
        builder_.note("Skins are scanned at rest.");
        const Json& joint = member(skin, "joints").at(0);
        file_.item("nodes", joint);
        if (!skin.contains("inverseBindMatrices")) return world_[joint];
        const AccessorData binds = file_.accessor(skin["inverseBindMatrices"]);
        require_shape(binds, "inverseBindMatrices", 16, std::max<std::size_t>(binds.count(), 1));
        return world_[joint] * glm::make_mat4(binds.numbers.data());
    }

    std::vector<glm::dmat4> instances_of(const Json& node) {
        const Json& attributes = member(extension(node, "EXT_mesh_gpu_instancing"), "attributes");
        if (attributes.empty()) return {glm::dmat4(1)};
        const std::size_t count =
            GltfFile::whole_number(member(file_.item("accessors", attributes.front()), "count"), "a count");
        require_at_most(count, max_model_pieces, "instances of meshes");
        const auto column = [&](const char* name, const std::vector<double>& fallback) {
            AccessorData data{fallback.size(), {}};
            if (attributes.contains(name)) data = file_.accessor(attributes[name]);
            while (!attributes.contains(name) && data.count() < count)
                data.numbers.insert(data.numbers.end(), fallback.begin(), fallback.end());
            require_shape(data, name, fallback.size(), count);
            return data.numbers;
        };
        const std::vector<double> moves = column("TRANSLATION", no_move);
        const std::vector<double> turns = column("ROTATION", no_turn);
        const std::vector<double> scales = column("SCALE", no_scale);
        std::vector<glm::dmat4> instances(count);
        for (std::size_t i = 0; i < count; ++i)
            instances[i] = compose(&moves[3 * i], &turns[4 * i], &scales[3 * i]);
        return instances;
    }

    void place(const Json& node, std::size_t number) {
        const std::string name = name_of_node(number);
        const glm::dmat4 world =
            node.contains("skin") ? rest_transform(file_.item("skins", node["skin"])) : world_[number];
        // Each instance may then have a colour of its own, so that equal materials say nothing.
        const bool tinted =
            member(extension(node, "EXT_mesh_gpu_instancing"), "attributes").contains("_COLOR_0");
        const std::vector<double> weights =
            node.value("weights", file_.item("meshes", node["mesh"]).value("weights", std::vector<double>{}));
        const auto [meshes, added] = meshes_.try_emplace({node["mesh"].get<std::size_t>(), tinted, weights});
        for (const Json& primitive :
             added ? member(file_.item("meshes", node["mesh"]), "primitives") : member({}, "")) {
            ModelMesh mesh = located(fmt::format("'{}'", excerpt(name)),
                                     [&] { return read_primitive(primitive, weights); });
            if (tinted) mesh.material = -1;
            meshes->second.push_back(builder_.add_mesh(std::move(mesh), name));
        }
        for (const glm::dmat4& instance : instances_of(node)) {
            for (const std::uint32_t mesh : meshes->second) builder_.place(mesh, name, world * instance);
        }
    }

    // Returns whether it has a texture.
    bool apply_material(const Json& primitive, ModelMesh& mesh) {
        if (!primitive.contains("material")) return false;
        Json material = file_.item("materials", primitive["material"]);
        mesh.double_sided = material.value("doubleSided", false);
        mesh.opacity = opacity_of(material);
        material.erase("name");
        const std::string look = material.dump() + extension(primitive, "KHR_materials_variants").dump();
        mesh.material = looks_.try_emplace(look, static_cast<int>(looks_.size())).first->second;
        return look.find("Texture") != std::string::npos;
    }

    // The default weights are part of a mesh's shape.
    void morph(std::vector<glm::vec3>& vectors, const char* name, const Json& targets,
               const std::vector<double>& weights) {
        for (std::size_t target = 0; target < std::min(targets.size(), weights.size()); ++target) {
            if (vectors.empty() || weights[target] == 0 || !targets.at(target).contains(name)) continue;
            const AccessorData moves = file_.accessor(targets.at(target)[name]);
            require_shape(moves, fmt::format("a morph target's {}", name), 3, vectors.size());
            for (std::size_t i = 0; i < vectors.size(); ++i)
                vectors[i] += glm::vec3(weights[target] * glm::make_vec3(&moves.numbers[3 * i]));
        }
    }

    ModelMesh read_primitive(const Json& primitive, const std::vector<double>& weights) {
        ModelMesh mesh;
        const int mode = primitive.value("mode", int{triangles});
        const Json& attributes = member(primitive, "attributes");
        if (mode < 0 || mode > fan) throw InputError("{} is no mode of a primitive", mode);
        if (mode < triangles || !attributes.contains("POSITION")) return mesh;
        if (primitive.contains("targets")) builder_.note("Morphs are scanned with their default weights.");
        const bool draco = !extension(primitive, "KHR_draco_mesh_compression").is_null();
        auto decoded = draco ? decode_draco(file_, primitive) : std::map<std::string, AccessorData>{};
        const auto data_of = [&](const std::string& name, const Json& accessor) {
            return decoded.contains(name) ? std::move(decoded[name]) : file_.accessor(accessor);
        };
        const auto vectors = [&](const char* name) {
            const AccessorData data = data_of(name, attributes[name]);
            require_shape(data, name, 3, mesh.positions.empty() ? data.count() : mesh.positions.size());
            return vectors_of(data);
        };
        mesh.positions = vectors("POSITION");
        if (attributes.contains("NORMAL")) mesh.normals = vectors("NORMAL");
        morph(mesh.positions, "POSITION", member(primitive, "targets"), weights);
        morph(mesh.normals, "NORMAL", member(primitive, "targets"), weights);

        const bool textured = apply_material(primitive, mesh);
        std::vector<AccessorData> paints;
        for (const auto& entry : attributes.items()) {
            if (entry.key() != "COLOR_0" && !(textured && entry.key().starts_with("TEXCOORD_"))) continue;
            const AccessorData& data = paints.emplace_back(data_of(entry.key(), entry.value()));
            require_shape(data, entry.key(), data.width, mesh.positions.size());
        }
        for (std::size_t i = 0; i < mesh.positions.size(); ++i) {
            for (const AccessorData& data : paints) {
                for (std::size_t j = 0; j < data.width; ++j)
                    mesh.paint.push_back(static_cast<float>(data.numbers[i * data.width + j]));
            }
        }

        std::vector<double> order(mesh.positions.size());
        std::iota(order.begin(), order.end(), 0);
        if (draco || primitive.contains("indices"))
            order = data_of("indices", member(primitive, "indices")).numbers;
        mesh.indices = triangles_of(order, draco ? triangles : mode);
        return mesh;
    }

    GltfFile& file_;
    ModelBuilder builder_;
    std::vector<std::size_t> parents_;  // past the end for a root
    std::vector<Json> roots_;
    std::vector<glm::dmat4> world_;
    std::map<std::tuple<std::size_t, bool, std::vector<double>>, std::vector<std::uint32_t>> meshes_;
    std::map<std::string, int> looks_;
};

}  // namespace

Model read_gltf(std::string bytes, const ModelFiles& files) {
    try {
        GltfFile file(std::move(bytes), files);
        return file.is_version_1() ? read_with_assimp(files) : SceneReader(file).read();
    } catch (const Json::exception& error) {
        throw InputError("a property has the wrong type or size: {}", std::strchr(error.what(), ' ') + 1);
    }
}

}  // namespace mts
