#include "viewer/viewer.hpp"

#include <GLFW/glfw3.h>
#include <imgui.h>
#include <imgui_impl_glfw.h>
#include <imgui_impl_opengl3.h>

#include "core/error.hpp"
#include "gl/calls.hpp"
#include "gl/context.hpp"
#include "platform/files.hpp"
#include "render/gpu.hpp"

namespace mts {
namespace {

// Dear ImGui on a window, with the keys that are shortcuts for its buttons. Its back end is built for desktop
// GL, and under ES its harmless errors would be taken for ours, so they are dropped.
class Gui {
public:
    Gui(GLFWwindow* window, bool es) : window_(window) {
        glfwSetWindowUserPointer(window, this);
        glfwSetKeyCallback(window, on_key);  // first, so that ImGui's own callback passes keys on to it
        ImGui::CreateContext();
        ImGui::GetIO().IniFilename = nullptr;
        ImGui_ImplGlfw_InitForOpenGL(window, true);
        if (!ImGui_ImplOpenGL3_Init(es ? "#version 300 es" : "#version 330 core"))
            throw EnvironmentError("Dear ImGui cannot load libGL; install libgl1");
        drop_gl_errors();
    }
    Gui(const Gui&) = delete;
    Gui& operator=(const Gui&) = delete;
    ~Gui() {
        ImGui_ImplOpenGL3_Shutdown();
        ImGui_ImplGlfw_Shutdown();
        ImGui::DestroyContext();
    }

    void begin_frame() {
        follow_scale();
        ImGui_ImplOpenGL3_NewFrame();
        ImGui_ImplGlfw_NewFrame();
        ImGui::NewFrame();
    }

    void end_frame() {
        ImGui::Render();
        glBindFramebuffer(GL_FRAMEBUFFER, 0);
        glDisable(GL_SCISSOR_TEST);
        glClear(GL_COLOR_BUFFER_BIT);
        ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
        drop_gl_errors();
        glfwSwapBuffers(window_);
    }

    std::vector<Action> take_keys() { return std::exchange(keys_, {}); }

private:
    static void on_key(GLFWwindow* window, int key, int /*scancode*/, int event, int /*modifiers*/) {
        static const std::map<int, Action> shortcuts = {{GLFW_KEY_SPACE, Action::pause},
                                                        {GLFW_KEY_LEFT, Action::step_back},
                                                        {GLFW_KEY_RIGHT, Action::step_forward},
                                                        {GLFW_KEY_F, Action::find_left},
                                                        {GLFW_KEY_G, Action::find_right},
                                                        {GLFW_KEY_S, Action::save},
                                                        {GLFW_KEY_C, Action::copy}};
        if (event == GLFW_RELEASE || (event == GLFW_REPEAT && key != GLFW_KEY_LEFT && key != GLFW_KEY_RIGHT))
            return;
        if (key == GLFW_KEY_ESCAPE || key == GLFW_KEY_Q) glfwSetWindowShouldClose(window, GLFW_TRUE);
        if (shortcuts.contains(key))
            static_cast<Gui*>(glfwGetWindowUserPointer(window))->keys_.push_back(shortcuts.at(key));
    }

    // X11 and Windows ask for larger widgets on a dense screen; macOS and Wayland give more pixels a unit.
    void follow_scale() {
        float scale = 1;
        int units = 0;
        int pixels = 0;
        glfwGetWindowContentScale(window_, &scale, nullptr);
        glfwGetWindowSize(window_, &units, nullptr);
        glfwGetFramebufferSize(window_, &pixels, nullptr);
        if (units == 0 || pixels == 0 || std::exchange(scale_, scale) == scale) return;
        const float density = static_cast<float>(pixels) / static_cast<float>(units);
        ImGuiIO& io = ImGui::GetIO();
        ImFontConfig font;
        font.SizePixels = std::round(13 * scale);
        io.Fonts->Clear();
        io.Fonts->AddFontDefault(&font);
        io.FontGlobalScale = 1 / density;
        ImGui::GetStyle() = ImGuiStyle();
        ImGui::GetStyle().ScaleAllSizes(scale / density);
        ImGui_ImplOpenGL3_DestroyDeviceObjects();  // the next frame makes them again, with the new font
    }

    GLFWwindow* window_;
    float scale_ = 0;
    std::vector<Action> keys_;
};

void perform(Action action, ViewerModel& model, GLFWwindow* window) {
    switch (action) {
        case Action::pause: model.paused = !model.paused; break;
        case Action::step_back:
        case Action::step_forward:
            model.paused = true;
            model.step(action == Action::step_back ? -1 : 1);
            break;
        case Action::find_left: model.find_mts(0); break;
        case Action::find_right: model.find_mts(1); break;
        case Action::save: model.save_png(); break;
        case Action::copy:
            glfwSetClipboardString(window, model.command_lines().c_str());
            write_file("-", model.command_lines());
            model.message = "Copied, and printed:\n" + model.command_lines();
            break;
    }
}

void upload(const Texture& texture, const Image& image) {
    glBindTexture(GL_TEXTURE_2D, texture.get());
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, image.width, image.height, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                 image.pixels.data());
}

std::unique_ptr<Window> open_window(bool es) {
    try {
        return std::make_unique<Window>(
            WindowRequest{.es = es, .visible = true, .width = 1180, .height = 540});
    } catch (const EnvironmentError& error) {
        throw EnvironmentError(
            "{}. `mts view` needs a desktop; without one, `mts probe --png FILE` saves the same picture",
            error.what());
    }
}

}  // namespace

void run_viewer(const ViewerStart& start) {
    const bool es = start.setups.front().api == Api::gles;
    const auto window = open_window(es);
    Gpu gpu(es);
    const std::string device =
        gpu.device().renderer + (gpu.device().software ? ": a software renderer, not a GPU" : "");
    if (start.require_hardware && gpu.device().software)
        throw EnvironmentError("--require-hardware, but the desktop has {}", device);
    note("Device: " + device);
    ViewerModel model(gpu, start);
    const std::array<Texture, 2> pictures;
    Gui gui(window->handle(), es);
    glfwSwapInterval(1);

    const auto refresh = [&] {
        if (!model.refresh()) return;
        for (std::size_t side = 0; side < pictures.size(); ++side)
            upload(pictures.at(side), model.sides.at(side).picture);
    };
    std::vector<Action> actions;
    std::string title;
    for (double last_step = glfwGetTime(); glfwWindowShouldClose(window->handle()) == GLFW_FALSE;) {
        glfwWaitEventsTimeout(model.paused ? 0.05 : 0.01);
        for (const Action key : gui.take_keys()) actions.push_back(key);
        for (const Action action : actions) {
            refresh();  // so that a save shows what the action before it did
            perform(action, model, window->handle());
        }
        // The artifact scenes have only a few frames, so they are shown slowly.
        if (!model.paused && glfwGetTime() - last_step > (model.scene != nullptr ? 0.25 : 0.04)) {
            last_step = glfwGetTime();
            model.step(1);
        }
        refresh();
        gpu.reset_state();
        gui.begin_frame();
        actions = draw_panels(model, pictures, device);
        gui.end_frame();
        if (std::exchange(title, model.title()) != model.title())
            glfwSetWindowTitle(window->handle(), title.c_str());
    }
}

}  // namespace mts
