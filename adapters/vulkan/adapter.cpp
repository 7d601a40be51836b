// All that `mts --renderer` needs of an engine.
#include <mts_adapter.hpp>

#include "engine.hpp"

int main() {
    using namespace mts::adapter;
    const Session session;
    try {
        example::Engine engine;
        const example::Settings& own = engine.settings();
        const Camera camera{own.width, own.height, own.fov, own.z_near, own.z_far};
        const bool rows_from_top = true;
        return session.serve(
            {"Vulkan example", "1.0", engine.device_name(), camera, rows_from_top},
            [&](const Mesh& mesh) { engine.add_mesh(mesh.positions, mesh.indices); },
            [&](const View& view) {
                const auto [x, y, width, height] = view.pixels;
                engine.begin_frame(view.camera.view_matrix(), {1, 0, 1, 1}, {x, y, width, height});
                for (const Surface& surface : view.surfaces)
                    engine.draw(surface.mesh, surface.matrix(), surface.is_white ? 1 : 0);
                engine.end_frame();
            },
            [&](const Rect& /*area*/, std::uint8_t* rgba) { engine.read_last_frame(rgba); });
    } catch (const std::exception& error) {
        session.fail(error.what());
    }
}
