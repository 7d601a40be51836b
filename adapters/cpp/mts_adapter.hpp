// Lets a C++17 engine draw the views of `mts --renderer`. MIT licence: copy it into your project if you like.
// It speaks version 1 of the protocol in docs/protocol.md. ../vulkan/adapter.cpp shows how to use it.
#pragma once

#include <array>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <iostream>
#include <locale>
#include <sstream>
#include <string>
#include <vector>

#ifdef _WIN32
#include <io.h>
#else
#include <unistd.h>
#endif

namespace mts::adapter {

// Column by column, as OpenGL and GLM hold it.
using Matrix = std::array<double, 16>;

// The world is right-handed. A camera looks along its -z, with y up.
struct Pose {
    std::array<double, 3> position{};
    std::array<double, 4> rotation{0, 0, 0, 1};  // a quaternion: x, y, z, w
    std::array<double, 3> scale{1, 1, 1};

    // Scales, then turns, then moves: a model matrix.
    Matrix matrix() const {
        const auto [x, y, z, w] = rotation;
        Matrix m{1 - 2 * (y * y + z * z),
                 2 * (x * y + z * w),
                 2 * (x * z - y * w),
                 0,
                 2 * (x * y - z * w),
                 1 - 2 * (x * x + z * z),
                 2 * (y * z + x * w),
                 0,
                 2 * (x * z + y * w),
                 2 * (y * z - x * w),
                 1 - 2 * (x * x + y * y),
                 0,
                 position[0],
                 position[1],
                 position[2],
                 1};
        for (std::size_t i = 0; i < 12; ++i) m[i] *= scale[i / 4];
        return m;
    }

    // For a camera.
    Matrix view_matrix() const {
        Matrix m = Pose{{}, {-rotation[0], -rotation[1], -rotation[2], rotation[3]}}.matrix();
        for (std::size_t i = 0; i < 12; ++i) m[12 + i % 4] -= m[i] * position[i / 4];
        return m;
    }
};

// Meshes are numbered from 0, in the order in which they come. There are a few dozen, and all are small.
struct Mesh {
    std::vector<float> positions;        // x, y and z of each vertex
    std::vector<std::uint32_t> indices;  // three for each triangle, anticlockwise
};

struct Surface : Pose {
    std::size_t mesh = 0;
    bool is_white = false;  // or else black
};

struct Rect {
    int x = 0;
    int y = 0;
    int width = 0;
    int height = 0;
};

// Clear to magenta, and draw the surfaces in this order: unlit, and with your usual depth test.
struct View {
    Pose camera;
    std::vector<Surface> surfaces;
    Rect pixels;  // no others are read, so a scissor saves time
};

struct Camera {
    int width = 1920;
    int height = 1080;
    double fov = 60;    // vertical, in degrees
    double z_near = 0;  // for each plane, 0 if there is none or if the engine moves it
    double z_far = 0;
    int samples = 1;
    std::array<double, 2> polygon_offset{};  // of the white surface; negative is towards the camera
};

// Fill this in from the running engine, and not from constants of the adapter's own.
struct Engine {
    std::string name;
    std::string version;
    std::string device;  // such as GL_RENDERER
    Camera camera;
    bool rows_from_top = false;  // as in Vulkan, Direct3D and Metal. Every Rect then counts from the top
};

namespace detail {

// Reads JSON as it goes, in any locale. After an error, is_sound() is false and nothing more is read.
class JsonReader {
public:
    explicit JsonReader(const std::string& line) : in_(line) { in_.imbue(std::locale::classic()); }

    bool is_sound() const { return !in_.fail(); }

    void object(const std::function<bool(const std::string&)>& read_known_key) {
        items('{', '}', [&] {
            const std::string key = text();
            expect(':');
            if (!read_known_key(key)) skip();
        });
    }

    void list(const std::function<void()>& read_item) { items('[', ']', read_item); }

    std::string text() {
        std::string letters;
        expect('"');
        for (char letter = 0; in_.get(letter) && letter != '"'; letters += letter) {
            if (letter == '\\') in_.get(letter);
        }
        return letters;
    }

    // These return true, for object().
    template <class Number>
    bool read(Number& value) {
        double number = 0;
        in_ >> number;
        value = static_cast<Number>(number);
        return true;
    }
    template <class Number>
    bool read(std::vector<Number>& values) {
        list([&] { read(values.emplace_back()); });
        return true;
    }
    template <class... Numbers>
    bool read_list(Numbers&... values) {
        char before = '[';
        ((expect(before), read(values), before = ','), ...);
        expect(']');
        return true;
    }

private:
    int next() { return (in_ >> std::ws).peek(); }
    bool take(char letter) { return next() == letter && in_.ignore(); }
    void expect(char letter) {
        if (!take(letter)) in_.setstate(std::ios::failbit);
    }

    void items(char open, char close, const std::function<void()>& read_item) {
        expect(open);
        if (take(close)) return;
        for (read_item(); take(',');) read_item();
        expect(close);
    }

    void skip() {
        if (next() == '{') return object([](const std::string&) { return false; });
        if (next() == '[') return list([&] { skip(); });
        if (next() == '"') return static_cast<void>(text());
        while (in_ && next() != ',' && next() != ']' && next() != '}') in_.get();
    }

    std::istringstream in_;
};

inline std::string quoted(const std::string& text) {
    std::string json = "\"";
    for (const char letter : text) {
        if (letter == '"' || letter == '\\') json += '\\';
        json += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
    }
    return json + '"';
}

struct SentView {
    Surface camera;
    Surface white;
    Surface black;
    Rect pixels;
    std::vector<std::string> passes;
};

inline bool read_surface(JsonReader& json, Surface& to) {
    json.object([&](const std::string& key) {
        if (key == "position") return json.read_list(to.position[0], to.position[1], to.position[2]);
        if (key == "scale") return json.read_list(to.scale[0], to.scale[1], to.scale[2]);
        if (key == "rotation")
            return json.read_list(to.rotation[0], to.rotation[1], to.rotation[2], to.rotation[3]);
        return key == "mesh" && json.read(to.mesh);
    });
    return true;
}

inline SentView read_view(JsonReader& json) {
    SentView view;
    view.white.is_white = true;
    json.object([&](const std::string& key) {
        Rect& area = view.pixels;
        if (key == "camera") return read_surface(json, view.camera);
        if (key == "white") return read_surface(json, view.white);
        if (key == "black") return read_surface(json, view.black);
        if (key == "pixels") return json.read_list(area.x, area.y, area.width, area.height);
        if (key == "passes") json.list([&] { view.passes.push_back(json.text()); });
        return key == "passes";
    });
    return view;
}

inline Mesh read_mesh(JsonReader& json) {
    Mesh mesh;
    json.object([&](const std::string& key) {
        return key == "positions" ? json.read(mesh.positions) : key == "indices" && json.read(mesh.indices);
    });
    return mesh;
}

// Returns the stream that was standard output, which from now on goes to standard error.
inline std::FILE* take_standard_output() {
#ifdef _WIN32
    std::FILE* answers = _fdopen(_dup(1), "wb");
    _dup2(2, 1);
#else
    std::FILE* answers = fdopen(dup(1), "w");
    dup2(2, 1);
#endif
    return answers;
}

}  // namespace detail

// Make this before the engine starts, so that whatever the engine prints goes to standard error.
class Session {
public:
    using AddMesh = std::function<void(const Mesh&)>;
    using Draw = std::function<void(const View&)>;
    using ReadPixels =
        std::function<void(const Rect&, std::uint8_t* rgba)>;  // four bytes each, with no padding

    Session() {
        if (!std::getline(std::cin, greeting_)) fail("this is an adapter: give it to mts as --renderer");
    }

    // Your camera, with the settings that the user gave to mts. An adapter for a gate can do without them.
    Camera as_asked(Camera camera) const {
        detail::JsonReader json(greeting_);
        json.object([&](const std::string& key) {
            if (key == "near") return json.read(camera.z_near);
            if (key == "far") return json.read(camera.z_far);
            if (key == "fov") return json.read(camera.fov);
            if (key == "samples") return json.read(camera.samples);
            if (key == "viewport") return json.read_list(camera.width, camera.height);
            return key == "polygon_offset" &&
                   json.read_list(camera.polygon_offset[0], camera.polygon_offset[1]);
        });
        return camera;
    }

    // Answers until mts has finished. Returns the exit code for main().
    int serve(const Engine& engine, const AddMesh& add_mesh, const Draw& draw,
              const ReadPixels& read_pixels) const {
        send(introduction(engine));
        for (std::string line; std::getline(std::cin, line);) {
            std::vector<detail::SentView> views;
            detail::JsonReader json(line);
            json.object([&](const std::string& key) {
                if (key == "meshes") json.list([&] { add_mesh(detail::read_mesh(json)); });
                if (key == "views") json.list([&] { views.push_back(detail::read_view(json)); });
                return key == "meshes" || key == "views";
            });
            if (!json.is_sound()) fail("the adapter got a line that it cannot read");
            std::string answer = R"({"views":[)";
            for (const detail::SentView& view : views) {
                answer += answer.back() == '[' ? "[" : ",[";
                for (const std::string& pass : view.passes) {
                    answer += answer.back() == '[' ? "" : ",";
                    answer += detail::quoted(letters_of(view, pass, engine, draw, read_pixels));
                }
                answer += ']';
            }
            send(answer + "]}");
        }
        return EXIT_SUCCESS;
    }

    // Ends the run with this message.
    [[noreturn]] void fail(const std::string& message) const {
        send(R"({"error":)" + detail::quoted(message) + "}");
        std::exit(EXIT_FAILURE);
    }

private:
    static std::string introduction(const Engine& engine) {
        const Camera& camera = engine.camera;
        std::ostringstream line;
        line.imbue(std::locale::classic());
        line.precision(7);  // or a float's 0.1 would be 0.100000001
        line << R"({"protocol":1,"engine":)" << detail::quoted(engine.name) << R"(,"version":)"
             << detail::quoted(engine.version) << R"(,"device":)" << detail::quoted(engine.device)
             << R"(,"viewport":[)" << camera.width << ',' << camera.height << R"(],"fov":)" << camera.fov
             << R"(,"samples":)" << camera.samples << R"(,"polygon_offset":[)" << camera.polygon_offset[0]
             << ',' << camera.polygon_offset[1] << ']';
        if (camera.z_near > 0) line << R"(,"near":)" << camera.z_near;
        if (camera.z_far > 0 && camera.z_far < 1e38) line << R"(,"far":)" << camera.z_far;
        return line.str() + '}';
    }

    static std::string letters_of(const detail::SentView& sent, const std::string& pass, const Engine& engine,
                                  const Draw& draw, const ReadPixels& read_pixels) {
        View view{static_cast<const Pose&>(sent.camera), {}, sent.pixels};
        if (engine.rows_from_top) view.pixels.y = engine.camera.height - sent.pixels.y - sent.pixels.height;
        for (const char letter : pass) view.surfaces.push_back(letter == 'w' ? sent.white : sent.black);
        const auto width = static_cast<std::size_t>(view.pixels.width);
        const auto height = static_cast<std::size_t>(view.pixels.height);
        std::vector<std::uint8_t> rgba(4 * width * height);
        draw(view);
        read_pixels(view.pixels, rgba.data());
        std::string letters;
        for (std::size_t y = 0; y < height; ++y) {
            const std::uint8_t* row = &rgba[4 * width * (engine.rows_from_top ? height - 1 - y : y)];
            for (std::size_t x = 0; x < width; ++x)
                letters += row[4 * x] < 250 ? 'b' : row[4 * x + 1] < 250 ? '.' : 'w';
        }
        return letters;
    }

    void send(const std::string& line) const {
        if (std::fputs((line + '\n').c_str(), answers_) < 0 || std::fflush(answers_) != 0)
            std::exit(EXIT_FAILURE);
    }

    std::FILE* answers_ = detail::take_standard_output();
    std::string greeting_;
};

}  // namespace mts::adapter
