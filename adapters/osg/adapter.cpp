// OpenSceneGraph, as it comes, for `mts --renderer`.
#include <cstring>

#include <osg/Geometry>
#include <osg/MatrixTransform>
#include <osg/PolygonOffset>
#include <osg/Scissor>
#include <osg/Version>
#include <osgViewer/Viewer>

#include "../cpp/mts_adapter.hpp"

namespace {

using namespace mts::adapter;

osg::ref_ptr<osg::Geometry> geometry_of(const Mesh& mesh, float level) {
    const osg::ref_ptr positions = new osg::Vec3Array;
    for (std::size_t i = 0; i < mesh.positions.size(); i += 3)
        positions->push_back({mesh.positions[i], mesh.positions[i + 1], mesh.positions[i + 2]});
    const osg::Vec4 colour(level, level, level, 1);
    osg::ref_ptr geometry = new osg::Geometry;
    geometry->setVertexArray(positions);
    geometry->setColorArray(new osg::Vec4Array(osg::Array::BIND_OVERALL, 1, &colour));
    geometry->addPrimitiveSet(
        new osg::DrawElementsUInt(GL_TRIANGLES, mesh.indices.begin(), mesh.indices.end()));
    return geometry;
}

// Runs after each frame, while the context is current.
struct Reader : osg::Camera::DrawCallback {
    void operator()(osg::RenderInfo& /*frame*/) const override {
        device = reinterpret_cast<const char*>(glGetString(GL_RENDERER));
        image->readPixels(area.x, area.y, area.width, area.height, GL_RGBA, GL_UNSIGNED_BYTE);
    }

    Rect area{0, 0, 1, 1};
    osg::ref_ptr<osg::Image> image = new osg::Image;
    mutable std::string device;
};

bool open_context(osg::Camera& camera, int width, int height) {
    const osg::ref_ptr traits = new osg::GraphicsContext::Traits;
    traits->readDISPLAY();
    traits->setUndefinedScreenDetailsToDefaultScreen();
    std::tie(traits->width, traits->height, traits->pbuffer) = std::tuple(width, height, true);
    camera.setGraphicsContext(osg::GraphicsContext::createGraphicsContext(traits));
    camera.setViewport(0, 0, width, height);
    return camera.getGraphicsContext() != nullptr;
}

}  // namespace

int main() {
    const Session session;
    osgViewer::Viewer viewer;
    viewer.setThreadingModel(osgViewer::Viewer::SingleThreaded);
    osg::Camera& camera = *viewer.getCamera();
    double fov = 0, aspect = 0, z_near = 0, z_far = 0;
    camera.getProjectionMatrixAsPerspective(fov, aspect, z_near, z_far);
    // It works out near and far for every frame, whatever the matrix says. So it names none.
    Camera used = session.as_asked({1920, 1080, fov});
    std::tie(used.z_near, used.z_far, used.samples) = std::tuple(0, 0, 1);
    if (!open_context(camera, used.width, used.height)) session.fail("OpenSceneGraph got no OpenGL context");
    camera.setProjectionMatrixAsPerspective(used.fov, 1.0 * used.width / used.height, z_near, z_far);
    camera.setClearColor({1, 0, 1, 1});
    const osg::ref_ptr reader = new Reader;
    camera.setFinalDrawCallback(reader);

    const osg::ref_ptr scene = new osg::Group;
    const osg::ref_ptr scissor = new osg::Scissor;
    scene->getOrCreateStateSet()->setAttributeAndModes(scissor);
    scene->getStateSet()->setMode(GL_LIGHTING, osg::StateAttribute::OFF);
    viewer.setSceneData(scene);
    viewer.frame();

    std::vector<std::array<osg::ref_ptr<osg::Geometry>, 2>> meshes;  // black and white
    const auto add_mesh = [&](const Mesh& mesh) {
        meshes.push_back({geometry_of(mesh, 0), geometry_of(mesh, 1)});
        meshes.back()[1]->getOrCreateStateSet()->setAttributeAndModes(new osg::PolygonOffset(
            static_cast<float>(used.polygon_offset[0]), static_cast<float>(used.polygon_offset[1])));
    };
    const auto draw = [&](const View& view) {
        scene->removeChildren(0, scene->getNumChildren());
        for (const Surface& surface : view.surfaces) {
            const osg::ref_ptr node = new osg::MatrixTransform(osg::Matrixd(surface.matrix().data()));
            node->addChild(meshes.at(surface.mesh)[surface.is_white ? 1 : 0]);
            scene->addChild(node);
            node->getOrCreateStateSet()->setRenderBinDetails(static_cast<int>(scene->getNumChildren()),
                                                             "RenderBin");
        }
        camera.setViewMatrix(osg::Matrixd(view.camera.view_matrix().data()));
        reader->area = view.pixels;
        scissor->setScissor(view.pixels.x, view.pixels.y, view.pixels.width, view.pixels.height);
        viewer.frame();
    };
    return session.serve({"OpenSceneGraph", osgGetVersion(), reader->device, used}, add_mesh, draw,
                         [&](const Rect& /*area*/, std::uint8_t* rgba) {
                             std::memcpy(rgba, reader->image->data(), reader->image->getImageSizeInBytes());
                         });
}
