/* Once the GL driver is unloaded, LeakSanitizer takes what its globals held for leaks. */
#include <dlfcn.h>

int dlclose(void *handle) {
    (void)handle;
    return 0;
}
