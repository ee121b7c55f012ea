#include "headless.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <stdio.h>

enum { MAX_DEVICES = 8 };

static EGLContext create_context(EGLDisplay display, EGLint profile) {
    const EGLint attributes[] = {EGL_CONTEXT_MAJOR_VERSION,
                                 3,
                                 EGL_CONTEXT_MINOR_VERSION,
                                 3,
                                 EGL_CONTEXT_OPENGL_PROFILE_MASK,
                                 profile,
                                 EGL_NONE};
    return eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, attributes);
}

static bool open_on(headless *self, EGLenum platform, void *device, bool core_only) {
    EGLDisplay display = eglGetPlatformDisplay(platform, device, NULL);
    if (display == EGL_NO_DISPLAY || !eglInitialize(display, NULL, NULL)) {
        return false;
    }
    *self = (headless){.display = display};
    if (eglBindAPI(EGL_OPENGL_API)) {
        if (!core_only) {
            self->context = create_context(display, EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT);
        }
        if (!self->context) {
            self->context = create_context(display, EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT);
        }
    }
    if (self->context && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, self->context)) {
        return true;
    }
    headless_close(self);
    return false;
}

bool headless_open(headless *self, bool core_only, ms_error *error) {
    *self = (headless){0};
    if (open_on(self, EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, core_only)) {
        return true;
    }
    /* Drivers other than Mesa offer their devices instead. */
    PFNEGLQUERYDEVICESEXTPROC query_devices =
        (PFNEGLQUERYDEVICESEXTPROC)eglGetProcAddress("eglQueryDevicesEXT");
    EGLDeviceEXT devices[MAX_DEVICES];
    EGLint count = 0;
    if (query_devices && query_devices(MAX_DEVICES, devices, &count)) {
        for (EGLint i = 0; i < count; i++) {
            if (open_on(self, EGL_PLATFORM_DEVICE_EXT, devices[i], core_only)) {
                return true;
            }
        }
    }
    if (error) {
        *error = (ms_error){.code = MS_ERROR_GL};
        snprintf(error->message, sizeof error->message,
                 "no usable OpenGL: drawing needs OpenGL 3.3 through EGL (on Debian, install "
                 "libegl-mesa0 and libgl1-mesa-dri); info, dump, check and diff work without it");
    }
    return false;
}

void headless_close(headless *self) {
    if (self->display) {
        eglMakeCurrent(self->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
        if (self->context) {
            eglDestroyContext(self->display, self->context);
        }
        eglTerminate(self->display);
    }
    *self = (headless){0};
}
