/* What the names in a shader mean. No GL. */
#ifndef MESHSCOPE_GL_VOCABULARY_H
#define MESHSCOPE_GL_VOCABULARY_H

/* The attribute that an input's name means, such as "POSITION" for "aPos"; or null. Static. */
const char *vocabulary_attribute(const char *name);
/* The attribute that usually stands at a location; or null. Static. */
const char *vocabulary_attribute_at(int location);

#endif
