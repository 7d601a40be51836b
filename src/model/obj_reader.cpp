// OBJ and MTL, through tinyobjloader. That reads a bad number as 0, cuts names at a space, and counts a
// face's corners in one byte. So each line is checked here first, and what it gives back is held to that
// count.
#include <tiny_obj_loader.h>

#include <span>
#include <sstream>

#include "core/encoding.hpp"
#include "model/model_builder.hpp"
#include "model/read_model.hpp"
#include "platform/workers.hpp"

namespace mts {
namespace {

// Faces that follow each other, with one name and one material.
struct FaceRun {
    std::string part;
    std::string material;
    std::vector<std::size_t> corner_counts{};
};

// Quickly, before anything is stored.
void require_few_enough_triangles(std::string_view text) {
    std::size_t triangles = 0;
    for (Words lines{text}; !lines.rest.empty(); heartbeat()) {
        Words words{lines.rest_of_line()};
        std::size_t corners = 0;
        for (const bool is_face = words.next() == "f";
             is_face && words.next().find_first_of("-0123456789") == 0;)
            ++corners;
        require_at_most(triangles += std::max<std::size_t>(corners, 2) - 2, max_model_triangles, "triangles");
    }
}

class ObjReader {
public:
    explicit ObjReader(const ModelFiles& files) : files_(files) {}

    Model read(const std::string& text) {
        require_few_enough_triangles(text);
        Words lines{text};
        for (; !lines.rest.empty(); ++line_number_, heartbeat()) {
            std::string line(lines.rest_of_line());
            for (; line.ends_with('\\') && continues(line, Words{lines}.rest_of_line()); ++line_number_)
                line.replace(line.size() - 1, 1, " ").append(lines.rest_of_line());
            try {
                take_line(line, lines.rest.empty() && !text.ends_with('\n'));
            } catch (const InputError& error) {
                throw InputError("line {}: {}", line_number_, error.what());
            }
        }
        if (unknown_lines_ > 0 && vertex_count_ == 0)
            throw InputError("it has no vertices, and {} lines that are not OBJ", unknown_lines_);
        if (unknown_lines_ > 0) builder_.lose("lines that are not OBJ", unknown_lines_);

        std::vector<tinyobj::shape_t> shapes;
        std::vector<tinyobj::material_t> no_materials;
        std::string warnings;
        std::string errors;
        if (!tinyobj::LoadObj(&numbers_, &shapes, &no_materials, &warnings, &errors, &geometry_, nullptr,
                              false))
            throw InputError(
                "a face is not of the form 'f 1 2 3' or 'f 1/1/1 2/2/2 3/3/3', or has an index of 0");
        shapes.resize(1);
        std::span<const tinyobj::index_t> corners = shapes.front().mesh.indices;
        if (corners.size() != corner_count_)
            throw InputError("its faces have {} corners, and only {} could be read", corner_count_,
                             corners.size());
        has_colours_ = std::ranges::any_of(numbers_.colors, [](auto value) { return value != 1; });
        for (const FaceRun& run : runs_)
            builder_.place(builder_.add_mesh(mesh_of(run, corners), run.part), run.part, glm::dmat4(1));
        return builder_.finish();
    }

private:
    // A comment or a name may end in a backslash: a Windows folder does, and so does some Shift JIS text.
    static bool continues(std::string_view line, std::string_view next) {
        return line.find('#') == std::string_view::npos &&
               !contains({"v", "vt", "vn", "f", "o", "g", "s", "usemtl", "mtllib"},
                         lower(Words{next}.next()));
    }

    void take_line(std::string_view line, bool is_cut_off) {
        // A # within a name starts no comment.
        Words words{line.substr(0, line.starts_with('#') ? 0 : std::min(line.find(" #"), line.find("\t#")))};
        const std::string kind = lower(words.next());
        if (kind == "v" || kind == "vt" || kind == "vn" || kind == "f")
            return take_geometry(kind, words.rest.substr(0, words.rest.find('#')), is_cut_off);
        const std::string name(trim(line.substr(std::min(kind.size(), line.size()))));
        if (kind == "o" || kind == "g") {
            if (!name.empty()) part_ = name;
        } else if (kind == "usemtl") {
            material_ = name;
        } else if (kind == "mtllib") {
            read_materials(std::string(trim(words.rest)));
        } else if (kind == "l" || kind == "p" || kind == "curv") {
            builder_.leave_out("lines and points");
        } else if (kind == "surf" || kind == "call") {
            builder_.lose("curved surfaces and included files");
        } else if (!kind.empty() && !contains(statements_without_faces(), kind)) {
            ++unknown_lines_;
        }
    }

    static const Names& statements_without_faces() {
        static const Names names = split(
            "s,vp,vc,vw,t,mg,cstype,deg,bmat,step,curv2,parm,trim,hole,scrv,sp,end,con,bevel,c_interp,"
            "d_interp,lod,usemap,maplib,shadow_obj,trace_obj,ctech,stech,csh,\x1A",
            ',');
        return names;
    }

    void take_geometry(const std::string& kind, std::string_view values, bool is_cut_off) {
        std::size_t count = 0;
        Words words{values};
        for (std::string_view word; !(word = words.next()).empty(); ++count) {
            if (kind == "v" && count < 3 && !Words::number_in(word))
                bad_vertices_[vertex_count_] =
                    fmt::format("line {}: '{}' is not a finite number", line_number_, excerpt(word));
            if (kind == "f" && word.find_first_not_of("0123456789/-+") != std::string_view::npos)
                throw InputError("'{}' is no corner of a face", excerpt(word));
        }
        // OBJ has no ending to look for. It can only show a cut within its last line.
        if (count < 3 && (kind == "v" || (kind == "f" && is_cut_off)))
            throw InputError("truncated: '{} {}' lacks a number", kind, excerpt(trim(values)));
        if (kind == "f" && count < 3) return builder_.leave_out("lines and points");
        // Some exporters write 0 for a normal or a texture coordinate that is not there.
        std::string line = replace_all(values, ",", ".") + " ";
        if (kind == "f")
            line = replace_all(replace_all(replace_all(line, "/0/", "//"), "//0 ", " "), "/0 ", " ");
        geometry_ << kind << ' ' << line << '\n';
        vertex_count_ += kind == "v" ? 1 : 0;
        if (kind != "f") return;
        if (runs_.empty() || runs_.back().part != part_ || runs_.back().material != material_)
            runs_.push_back({part_, material_});
        runs_.back().corner_counts.push_back(count);
        corner_count_ += count;
    }

    // One name that may hold spaces, or several names.
    void read_materials(const std::string& names) {
        for (const std::string& name : files_.has_named(names) ? Names{names} : split(names, ' ')) {
            if (!files_.has_named(name)) continue;
            std::istringstream text(text_bytes(files_.read_named(name), name));
            std::string warnings;
            std::string errors;
            tinyobj::LoadMtl(&material_numbers_, &materials_, &text, &warnings, &errors);
        }
    }

    // Returns whether texture coordinates may show.
    bool apply_material(const std::string& name, ModelMesh& mesh) {
        if (name.empty()) return false;
        mesh.material = looks_.try_emplace(name, static_cast<int>(looks_.size())).first->second;
        if (!material_numbers_.contains(name)) {
            builder_.note(
                "Some of its materials were not found, so their faces count as opaque and textured.");
            return true;
        }
        const tinyobj::material_t& material = materials_[static_cast<std::size_t>(material_numbers_[name])];
        // Exporters disagree on whether 0 is clear or opaque, so no face is taken to be invisible.
        if (material.dissolve < 1) mesh.opacity = material.dissolve > 0 ? Opacity::glass : Opacity::cut_out;
        if (!material.alpha_texname.empty() && !numbers_.texcoords.empty()) {
            if (mesh.opacity == Opacity::opaque) mesh.opacity = Opacity::cut_out;
            builder_.cut_out(mesh, {material.alpha_texname, 0.5, true},
                             [&] { return files_.read_named(material.alpha_texname); });
        }
        return !(material.diffuse_texname + material.ambient_texname + material.alpha_texname +
                 material.bump_texname + material.emissive_texname + material.normal_texname +
                 material.specular_texname)
                    .empty();
    }

    template <int width>
    static glm::vec<width, float> entry(const std::vector<tinyobj::real_t>& numbers, int index) {
        glm::vec<width, float> vector(0);
        const std::size_t first = static_cast<std::size_t>(index) * width;
        for (int i = 0; index >= 0 && first < numbers.size() && i < width; ++i)
            vector[i] = static_cast<float>(numbers[first + static_cast<std::size_t>(i)]);
        return vector;
    }

    // Takes its corners off the front.
    ModelMesh mesh_of(const FaceRun& run, std::span<const tinyobj::index_t>& corners) {
        ModelMesh mesh;
        const bool textured = apply_material(run.material, mesh);
        for (const std::size_t count : run.corner_counts) {
            std::vector<std::uint32_t> polygon;
            for (const tinyobj::index_t& corner : corners.first(count)) {
                if (corner.vertex_index < 0 || corner.vertex_index >= std::ssize(numbers_.vertices) / 3)
                    throw InputError("a face uses vertex {}, and there are only {}", corner.vertex_index + 1L,
                                     numbers_.vertices.size() / 3);
                if (bad_vertices_.contains(corner.vertex_index))
                    throw InputError("{}", bad_vertices_[corner.vertex_index]);
                polygon.push_back(static_cast<std::uint32_t>(mesh.positions.size()));
                mesh.positions.push_back(entry<3>(numbers_.vertices, corner.vertex_index));
                if (!numbers_.normals.empty())
                    mesh.normals.push_back(entry<3>(numbers_.normals, corner.normal_index));
                const glm::vec3 colour = entry<3>(numbers_.colors, corner.vertex_index);
                const glm::vec2 place = entry<2>(numbers_.texcoords, corner.texcoord_index);
                if (has_colours_) mesh.paint.insert(mesh.paint.end(), {colour.r, colour.g, colour.b});
                if (textured) mesh.paint.insert(mesh.paint.end(), {place.x, place.y});
                if (mesh.mask) mesh.mask_places.emplace_back(place.x, 1 - place.y);
            }
            corners = corners.subspan(count);
            add_polygon(mesh, std::move(polygon));
        }
        return mesh;
    }

    const ModelFiles& files_;
    ModelBuilder builder_;
    std::stringstream geometry_;  // the lines that tinyobjloader gets
    std::string part_ = "defaultobject";
    std::string material_;
    std::vector<FaceRun> runs_;
    std::size_t corner_count_ = 0;
    std::size_t unknown_lines_ = 0;
    std::size_t line_number_ = 1;
    int vertex_count_ = 0;
    std::map<int, std::string> bad_vertices_;  // with the message, should a face use one
    bool has_colours_ = false;
    tinyobj::attrib_t numbers_;
    std::vector<tinyobj::material_t> materials_;
    std::map<std::string, int> material_numbers_;
    std::map<std::string, int> looks_;
};

}  // namespace

Model read_obj(std::string bytes, const ModelFiles& files) {
    return ObjReader(files).read(text_bytes(std::move(bytes), "its text"));
}

}  // namespace mts
