// Owners for the core's handles.
#pragma once

#include <memory>
#include <meshscope/shader.h>
#include <utility>

// Holds one reference to a counted handle, and converts to the plain pointer.
template <typename T, T *(*Retain)(T *), void (*Release)(T *)> class Ref {
public:
    Ref() = default;
    Ref(const Ref &other) : Ref(retain(other.m_handle)) {}
    Ref(Ref &&other) noexcept : m_handle(std::exchange(other.m_handle, nullptr)) {}
    Ref &operator=(Ref other) noexcept {
        std::swap(m_handle, other.m_handle);
        return *this;
    }
    ~Ref() { Release(m_handle); }

    // For a result that the caller owns. Null is allowed.
    static Ref adopt(T *owned) {
        Ref ref;
        ref.m_handle = owned;
        return ref;
    }
    // For a borrowed result. Null is allowed.
    static Ref retain(T *borrowed) { return adopt(borrowed ? Retain(borrowed) : nullptr); }

    T *get() const { return m_handle; }
    operator T *() const { return m_handle; }

private:
    T *m_handle = nullptr;
};

using ModelRef = Ref<ms_model, ms_model_retain, ms_model_release>;
using TableRef = Ref<ms_table, ms_table_retain, ms_table_release>;
using ImageRef = Ref<ms_image, ms_image_retain, ms_image_release>;

template <auto Destroy> struct Destroyer {
    template <typename T> void operator()(T *handle) const { Destroy(handle); }
};
template <typename T, auto Destroy> using Owned = std::unique_ptr<T, Destroyer<Destroy>>;

using ScenePtr = Owned<ms_scene, ms_scene_destroy>;
using FindingsPtr = Owned<ms_findings, ms_findings_destroy>;
using ReflectionPtr = Owned<ms_reflection, ms_reflection_destroy>;
