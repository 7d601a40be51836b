// A small Vulkan renderer with reversed depth. It stands for your engine, and knows nothing of mts.
#pragma once

#include <vulkan/vulkan.h>

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace example {

using Matrix = std::array<double, 16>;  // column by column

// From the top left.
struct Area {
    int x, y, width, height;
};

struct Settings {
    int width = 1280;
    int height = 720;
    double fov = 60;
    double z_near = 0.1;
    double z_far = 200000;
    VkFormat depth_format = VK_FORMAT_D32_SFLOAT;
    bool reversed = true;

    // The defaults, but for DEPTH_FORMAT (d16 or d24) and DEPTH_ORDER (standard).
    static Settings from_environment();
};

// Draws flat grey meshes off screen, on the first GPU or else on a software device. Errors are exceptions.
class Engine {
public:
    explicit Engine(const Settings& settings = Settings::from_environment());
    Engine(const Engine&) = delete;
    Engine& operator=(const Engine&) = delete;
    ~Engine();

    const Settings& settings() const { return settings_; }
    std::string device_name() const;

    void add_mesh(const std::vector<float>& positions, const std::vector<std::uint32_t>& indices);

    // Only `area` is drawn.
    void begin_frame(const Matrix& view, const std::array<float, 4>& background, const Area& area);
    void draw(std::size_t mesh, const Matrix& model, float grey);
    void end_frame();

    // Its area, as RGBA.
    void read_last_frame(std::uint8_t* rgba) const;

private:
    struct Buffer {
        VkBuffer handle;
        void* bytes;
    };
    struct Mesh {
        Buffer positions;
        Buffer indices;
        std::uint32_t index_count;
    };

    template <class Handle, class Create, class Info, class Destroy>
    Handle make(Create create, const Info& info, Destroy destroy);
    void open_device();
    VkDeviceMemory allocate(const VkMemoryRequirements& needs, VkMemoryPropertyFlags flags);
    Buffer make_buffer(std::size_t size, VkBufferUsageFlags usage, const void* content = nullptr);
    VkImageView make_attachment(VkFormat format, VkImageUsageFlags usage, VkImageAspectFlags aspect,
                                VkImage& image);
    void make_target();
    void make_layout();
    void make_pipeline();
    Matrix projection() const;

    Settings settings_;
    std::vector<std::function<void()>> clean_up_;
    VkPhysicalDevice gpu_{};
    VkDevice device_{};
    VkQueue queue_{};
    VkCommandBuffer commands_{};
    VkImage colour_{};
    VkRenderPass pass_{};
    VkFramebuffer framebuffer_{};
    VkDescriptorSet camera_set_{};
    VkPipelineLayout layout_{};
    VkPipeline pipeline_{};
    Buffer camera_{};
    Buffer pixels_{};
    VkRect2D area_{};
    std::vector<Mesh> meshes_;
};

}  // namespace example
