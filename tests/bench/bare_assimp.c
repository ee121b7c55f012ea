/* The peer for reading: aiImportFile with no flags, and no clean-up to slow it. */
#include <assimp/cimport.h>
#include <assimp/scene.h>
#include <stdio.h>

int main(int count, char **arguments) {
    const struct aiScene *scene = count == 2 ? aiImportFile(arguments[1], 0) : NULL;
    if (!scene) {
        fprintf(stderr, "%s\n", aiGetErrorString());
        return 1;
    }
    printf("%u meshes\n", scene->mNumMeshes);
    return 0;
}
