#include "engine.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <stdexcept>

#include "flat_frag.h"
#include "flat_vert.h"

namespace example {
namespace {

constexpr VkFormat colour_format = VK_FORMAT_R8G8B8A8_UNORM;
constexpr double pi = 3.14159265358979323846;

// As flat.vert has them.
struct CameraBlock {
    std::array<float, 16> projection;
    std::array<float, 16> view;
};
struct ObjectBlock {
    std::array<float, 16> model;
    float grey;
};

std::array<float, 16> narrowed(const Matrix& matrix) {
    std::array<float, 16> floats{};
    std::transform(matrix.begin(), matrix.end(), floats.begin(),
                   [](double x) { return static_cast<float>(x); });
    return floats;
}

void check(VkResult result) {
    if (result != VK_SUCCESS) throw std::runtime_error("Vulkan gave the error " + std::to_string(result));
}

template <class Info>
Info blank(VkStructureType type) {
    Info info;
    std::memset(&info, 0, sizeof info);
    info.sType = type;
    return info;
}

VkPhysicalDeviceProperties properties_of(VkPhysicalDevice gpu) {
    VkPhysicalDeviceProperties properties;
    vkGetPhysicalDeviceProperties(gpu, &properties);
    return properties;
}

bool is_software(VkPhysicalDevice gpu) {
    return properties_of(gpu).deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU;
}

bool is_set_to(const char* variable, const char* value) {
    const char* found = std::getenv(variable);
    return found != nullptr && std::strcmp(found, value) == 0;
}

}  // namespace

Settings Settings::from_environment() {
    Settings settings;
    if (is_set_to("DEPTH_FORMAT", "d16")) settings.depth_format = VK_FORMAT_D16_UNORM;
    if (is_set_to("DEPTH_FORMAT", "d24")) settings.depth_format = VK_FORMAT_X8_D24_UNORM_PACK32;
    if (is_set_to("DEPTH_ORDER", "standard")) settings.reversed = false;
    return settings;
}

// Vulkan's depth goes from 0 to 1, and its y points down. Reversing swaps the two planes.
Matrix Engine::projection() const {
    const double at_0 = settings_.reversed ? settings_.z_far : settings_.z_near;
    const double at_1 = settings_.reversed ? settings_.z_near : settings_.z_far;
    const double focal = 1 / std::tan(settings_.fov * pi / 360);
    Matrix matrix{};
    matrix[0] = focal * settings_.height / settings_.width;
    matrix[5] = -focal;
    matrix[10] = at_1 / (at_0 - at_1);
    matrix[11] = -1;
    matrix[14] = at_0 * at_1 / (at_0 - at_1);
    return matrix;
}

Engine::Engine(const Settings& settings) : settings_(settings) {
    open_device();
    make_target();
    make_layout();
    make_pipeline();
}

Engine::~Engine() {
    std::for_each(clean_up_.rbegin(), clean_up_.rend(), [](const auto& destroy) { destroy(); });
}

std::string Engine::device_name() const { return properties_of(gpu_).deviceName; }

template <class Handle, class Create, class Info, class Destroy>
Handle Engine::make(Create create, const Info& info, Destroy destroy) {
    Handle handle{};
    check(create(device_, &info, nullptr, &handle));
    clean_up_.emplace_back([this, handle, destroy] { destroy(device_, handle, nullptr); });
    return handle;
}

void Engine::open_device() {
    VkInstance instance{};
    const auto about = blank<VkInstanceCreateInfo>(VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO);
    check(vkCreateInstance(&about, nullptr, &instance));
    clean_up_.emplace_back([instance] { vkDestroyInstance(instance, nullptr); });

    std::array<VkPhysicalDevice, 64> gpus{};
    auto count = static_cast<std::uint32_t>(gpus.size());
    check(vkEnumeratePhysicalDevices(instance, &count, gpus.data()));
    if (count == 0) throw std::runtime_error("there is no Vulkan device");
    gpu_ = *std::min_element(
        gpus.begin(), gpus.begin() + count,
        [](VkPhysicalDevice one, VkPhysicalDevice other) { return !is_software(one) && is_software(other); });

    std::array<VkQueueFamilyProperties, 16> families{};
    count = static_cast<std::uint32_t>(families.size());
    vkGetPhysicalDeviceQueueFamilyProperties(gpu_, &count, families.data());
    const float priority = 1;
    auto queue = blank<VkDeviceQueueCreateInfo>(VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO);
    while ((families.at(queue.queueFamilyIndex).queueFlags & VK_QUEUE_GRAPHICS_BIT) == 0)
        ++queue.queueFamilyIndex;
    queue.queueCount = 1;
    queue.pQueuePriorities = &priority;
    auto device = blank<VkDeviceCreateInfo>(VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO);
    device.queueCreateInfoCount = 1;
    device.pQueueCreateInfos = &queue;
    check(vkCreateDevice(gpu_, &device, nullptr, &device_));
    clean_up_.emplace_back([this] { vkDestroyDevice(device_, nullptr); });
    vkGetDeviceQueue(device_, queue.queueFamilyIndex, 0, &queue_);

    auto pool = blank<VkCommandPoolCreateInfo>(VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO);
    pool.flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT;
    pool.queueFamilyIndex = queue.queueFamilyIndex;
    auto commands = blank<VkCommandBufferAllocateInfo>(VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO);
    commands.commandPool = make<VkCommandPool>(vkCreateCommandPool, pool, vkDestroyCommandPool);
    commands.commandBufferCount = 1;
    check(vkAllocateCommandBuffers(device_, &commands, &commands_));
}

VkDeviceMemory Engine::allocate(const VkMemoryRequirements& needs, VkMemoryPropertyFlags flags) {
    VkPhysicalDeviceMemoryProperties memory;
    vkGetPhysicalDeviceMemoryProperties(gpu_, &memory);
    auto info = blank<VkMemoryAllocateInfo>(VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO);
    info.allocationSize = needs.size;
    for (std::uint32_t& type = info.memoryTypeIndex; type < memory.memoryTypeCount; ++type) {
        if ((needs.memoryTypeBits >> type & 1) != 0 &&
            (memory.memoryTypes[type].propertyFlags & flags) == flags)
            return make<VkDeviceMemory>(vkAllocateMemory, info, vkFreeMemory);
    }
    throw std::runtime_error("the device has no suitable memory");
}

Engine::Buffer Engine::make_buffer(std::size_t size, VkBufferUsageFlags usage, const void* content) {
    auto info = blank<VkBufferCreateInfo>(VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO);
    info.size = size;
    info.usage = usage;
    Buffer buffer{make<VkBuffer>(vkCreateBuffer, info, vkDestroyBuffer), nullptr};
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(device_, buffer.handle, &needs);
    VkDeviceMemory memory =
        allocate(needs, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
    check(vkBindBufferMemory(device_, buffer.handle, memory, 0));
    check(vkMapMemory(device_, memory, 0, size, 0, &buffer.bytes));
    if (content != nullptr) std::memcpy(buffer.bytes, content, size);
    return buffer;
}

VkImageView Engine::make_attachment(VkFormat format, VkImageUsageFlags usage, VkImageAspectFlags aspect,
                                    VkImage& image) {
    VkImageFormatProperties limits;
    if (vkGetPhysicalDeviceImageFormatProperties(gpu_, format, VK_IMAGE_TYPE_2D, VK_IMAGE_TILING_OPTIMAL,
                                                 usage, 0, &limits) != VK_SUCCESS)
        throw std::runtime_error("the device lacks this format");
    auto info = blank<VkImageCreateInfo>(VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO);
    info.imageType = VK_IMAGE_TYPE_2D;
    info.format = format;
    info.extent = {static_cast<std::uint32_t>(settings_.width), static_cast<std::uint32_t>(settings_.height),
                   1};
    info.mipLevels = info.arrayLayers = 1;
    info.samples = VK_SAMPLE_COUNT_1_BIT;
    info.usage = usage;
    image = make<VkImage>(vkCreateImage, info, vkDestroyImage);
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(device_, image, &needs);
    check(vkBindImageMemory(device_, image, allocate(needs, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT), 0));
    auto view = blank<VkImageViewCreateInfo>(VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO);
    view.image = image;
    view.viewType = VK_IMAGE_VIEW_TYPE_2D;
    view.format = format;
    view.subresourceRange = {aspect, 0, 1, 0, 1};
    return make<VkImageView>(vkCreateImageView, view, vkDestroyImageView);
}

void Engine::make_target() {
    const auto attachment = [](VkFormat format, VkImageLayout at_the_end) {
        return VkAttachmentDescription{0,
                                       format,
                                       VK_SAMPLE_COUNT_1_BIT,
                                       VK_ATTACHMENT_LOAD_OP_CLEAR,
                                       VK_ATTACHMENT_STORE_OP_STORE,
                                       VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                                       VK_ATTACHMENT_STORE_OP_DONT_CARE,
                                       VK_IMAGE_LAYOUT_UNDEFINED,
                                       at_the_end};
    };
    const VkAttachmentReference colour{0, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL};
    const VkAttachmentReference depth{1, VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL};
    const std::array attachments{attachment(colour_format, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL),
                                 attachment(settings_.depth_format, depth.layout)};
    VkSubpassDescription subpass{};
    subpass.colorAttachmentCount = 1;
    subpass.pColorAttachments = &colour;
    subpass.pDepthStencilAttachment = &depth;
    const VkSubpassDependency then_copy{0,
                                        VK_SUBPASS_EXTERNAL,
                                        VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
                                        VK_PIPELINE_STAGE_TRANSFER_BIT,
                                        VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
                                        VK_ACCESS_TRANSFER_READ_BIT,
                                        0};
    const VkRenderPassCreateInfo pass{VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                      nullptr,
                                      0,
                                      2,
                                      attachments.data(),
                                      1,
                                      &subpass,
                                      1,
                                      &then_copy};
    pass_ = make<VkRenderPass>(vkCreateRenderPass, pass, vkDestroyRenderPass);

    VkImage depth_image{};
    const std::array views{
        make_attachment(colour_format, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT,
                        VK_IMAGE_ASPECT_COLOR_BIT, colour_),
        make_attachment(settings_.depth_format, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT,
                        VK_IMAGE_ASPECT_DEPTH_BIT, depth_image)};
    const auto width = static_cast<std::uint32_t>(settings_.width);
    const auto height = static_cast<std::uint32_t>(settings_.height);
    const VkFramebufferCreateInfo target{
        VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, pass_, 2, views.data(), width, height, 1};
    framebuffer_ = make<VkFramebuffer>(vkCreateFramebuffer, target, vkDestroyFramebuffer);
    pixels_ = make_buffer(std::size_t{4} * width * height, VK_BUFFER_USAGE_TRANSFER_DST_BIT);
}

void Engine::make_layout() {
    const VkDescriptorSetLayoutBinding binding{0, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, 1,
                                               VK_SHADER_STAGE_VERTEX_BIT, nullptr};
    const VkDescriptorSetLayoutCreateInfo bindings{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                                   nullptr, 0, 1, &binding};
    auto set_layout =
        make<VkDescriptorSetLayout>(vkCreateDescriptorSetLayout, bindings, vkDestroyDescriptorSetLayout);
    const VkDescriptorPoolSize size{binding.descriptorType, 1};
    const VkDescriptorPoolCreateInfo pool{
        VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0, 1, 1, &size};
    const VkDescriptorSetAllocateInfo set{
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr,
        make<VkDescriptorPool>(vkCreateDescriptorPool, pool, vkDestroyDescriptorPool), 1, &set_layout};
    check(vkAllocateDescriptorSets(device_, &set, &camera_set_));

    camera_ = make_buffer(sizeof(CameraBlock), VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT);
    const VkDescriptorBufferInfo buffer{camera_.handle, 0, sizeof(CameraBlock)};
    auto write = blank<VkWriteDescriptorSet>(VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET);
    write.dstSet = camera_set_;
    write.descriptorCount = 1;
    write.descriptorType = binding.descriptorType;
    write.pBufferInfo = &buffer;
    vkUpdateDescriptorSets(device_, 1, &write, 0, nullptr);

    const VkPushConstantRange object{VK_SHADER_STAGE_VERTEX_BIT, 0, sizeof(ObjectBlock)};
    const VkPipelineLayoutCreateInfo layout{
        VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, &set_layout, 1, &object};
    layout_ = make<VkPipelineLayout>(vkCreatePipelineLayout, layout, vkDestroyPipelineLayout);
}

void Engine::make_pipeline() {
    const auto stage = [&](VkShaderStageFlagBits kind, const auto& code) {
        const VkShaderModuleCreateInfo shader{VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0,
                                              sizeof code, code};
        return VkPipelineShaderStageCreateInfo{
            VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
            nullptr,
            0,
            kind,
            make<VkShaderModule>(vkCreateShaderModule, shader, vkDestroyShaderModule),
            "main",
            nullptr};
    };
    const std::array stages{stage(VK_SHADER_STAGE_VERTEX_BIT, flat_vert),
                            stage(VK_SHADER_STAGE_FRAGMENT_BIT, flat_frag)};
    const VkVertexInputBindingDescription vertex{0, 3 * sizeof(float), VK_VERTEX_INPUT_RATE_VERTEX};
    const VkVertexInputAttributeDescription position{0, 0, VK_FORMAT_R32G32B32_SFLOAT, 0};
    const VkPipelineVertexInputStateCreateInfo input{
        VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO, nullptr, 0, 1, &vertex, 1, &position};
    auto assembly = blank<VkPipelineInputAssemblyStateCreateInfo>(
        VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO);
    assembly.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
    const VkViewport whole{0, 0, static_cast<float>(settings_.width), static_cast<float>(settings_.height),
                           0, 1};
    const VkPipelineViewportStateCreateInfo viewport{
        VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, nullptr, 0, 1, &whole, 1, nullptr};
    const VkDynamicState scissor = VK_DYNAMIC_STATE_SCISSOR;
    const VkPipelineDynamicStateCreateInfo dynamic{VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
                                                   nullptr, 0, 1, &scissor};
    auto raster = blank<VkPipelineRasterizationStateCreateInfo>(
        VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO);
    raster.lineWidth = 1;
    auto samples =
        blank<VkPipelineMultisampleStateCreateInfo>(VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO);
    samples.rasterizationSamples = VK_SAMPLE_COUNT_1_BIT;
    auto depth = blank<VkPipelineDepthStencilStateCreateInfo>(
        VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO);
    depth.depthTestEnable = depth.depthWriteEnable = VK_TRUE;
    depth.depthCompareOp = settings_.reversed ? VK_COMPARE_OP_GREATER_OR_EQUAL : VK_COMPARE_OP_LESS_OR_EQUAL;
    VkPipelineColorBlendAttachmentState opaque{};
    opaque.colorWriteMask = VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_G_BIT | VK_COLOR_COMPONENT_B_BIT |
                            VK_COLOR_COMPONENT_A_BIT;
    auto blend =
        blank<VkPipelineColorBlendStateCreateInfo>(VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO);
    blend.attachmentCount = 1;
    blend.pAttachments = &opaque;
    const VkGraphicsPipelineCreateInfo info{VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                                            nullptr,
                                            0,
                                            2,
                                            stages.data(),
                                            &input,
                                            &assembly,
                                            nullptr,
                                            &viewport,
                                            &raster,
                                            &samples,
                                            &depth,
                                            &blend,
                                            &dynamic,
                                            layout_,
                                            pass_,
                                            0,
                                            {},
                                            0};
    check(vkCreateGraphicsPipelines(device_, {}, 1, &info, nullptr, &pipeline_));
    clean_up_.emplace_back([this] { vkDestroyPipeline(device_, pipeline_, nullptr); });
}

void Engine::add_mesh(const std::vector<float>& positions, const std::vector<std::uint32_t>& indices) {
    meshes_.push_back(
        {make_buffer(sizeof(float) * positions.size(), VK_BUFFER_USAGE_VERTEX_BUFFER_BIT, positions.data()),
         make_buffer(sizeof(std::uint32_t) * indices.size(), VK_BUFFER_USAGE_INDEX_BUFFER_BIT,
                     indices.data()),
         static_cast<std::uint32_t>(indices.size())});
}

void Engine::begin_frame(const Matrix& view, const std::array<float, 4>& background, const Area& area) {
    *static_cast<CameraBlock*>(camera_.bytes) = {narrowed(projection()), narrowed(view)};
    area_ = {{area.x, area.y},
             {static_cast<std::uint32_t>(area.width), static_cast<std::uint32_t>(area.height)}};
    std::array<VkClearValue, 2> clear{};
    std::copy(background.begin(), background.end(), clear[0].color.float32);
    clear[1].depthStencil = {settings_.reversed ? 0.0F : 1.0F, 0};
    const auto begin = blank<VkCommandBufferBeginInfo>(VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO);
    check(vkBeginCommandBuffer(commands_, &begin));
    const VkRenderPassBeginInfo pass{
        VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr, pass_, framebuffer_, area_, 2, clear.data()};
    vkCmdBeginRenderPass(commands_, &pass, VK_SUBPASS_CONTENTS_INLINE);
    vkCmdBindPipeline(commands_, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline_);
    vkCmdBindDescriptorSets(commands_, VK_PIPELINE_BIND_POINT_GRAPHICS, layout_, 0, 1, &camera_set_, 0,
                            nullptr);
    vkCmdSetScissor(commands_, 0, 1, &area_);
}

void Engine::draw(std::size_t mesh, const Matrix& model, float grey) {
    const Mesh& drawn = meshes_.at(mesh);
    const ObjectBlock object{narrowed(model), grey};
    const VkDeviceSize start = 0;
    vkCmdPushConstants(commands_, layout_, VK_SHADER_STAGE_VERTEX_BIT, 0, sizeof object, &object);
    vkCmdBindVertexBuffers(commands_, 0, 1, &drawn.positions.handle, &start);
    vkCmdBindIndexBuffer(commands_, drawn.indices.handle, 0, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexed(commands_, drawn.index_count, 1, 0, 0, 0);
}

void Engine::end_frame() {
    vkCmdEndRenderPass(commands_);
    const VkBufferImageCopy copy{0,
                                 0,
                                 0,
                                 {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                 {area_.offset.x, area_.offset.y, 0},
                                 {area_.extent.width, area_.extent.height, 1}};
    vkCmdCopyImageToBuffer(commands_, colour_, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, pixels_.handle, 1,
                           &copy);
    const VkMemoryBarrier to_host{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, VK_ACCESS_TRANSFER_WRITE_BIT,
                                  VK_ACCESS_HOST_READ_BIT};
    vkCmdPipelineBarrier(commands_, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1,
                         &to_host, 0, nullptr, 0, nullptr);
    check(vkEndCommandBuffer(commands_));
    auto submit = blank<VkSubmitInfo>(VK_STRUCTURE_TYPE_SUBMIT_INFO);
    submit.commandBufferCount = 1;
    submit.pCommandBuffers = &commands_;
    check(vkQueueSubmit(queue_, 1, &submit, {}));
    check(vkQueueWaitIdle(queue_));
}

void Engine::read_last_frame(std::uint8_t* rgba) const {
    std::memcpy(rgba, pixels_.bytes, std::size_t{4} * area_.extent.width * area_.extent.height);
}

}  // namespace example
