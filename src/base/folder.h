#pragma once

#include <glib.h>

/* Models are mailed around, and figures carry what they read. So a model reads only files in or
 * below its own folder, wherever links lead. */

/* The folder of the model at `path`; the working one for a pipe. Free with g_free. */
char *tl_folder_of_model(const char *path);

/* The real path of the regular file `name`, or NULL with TL_ERROR_FILE. A NULL `folder` holds no
 * file. Free with g_free. */
char *tl_folder_resolve(const char *folder, const char *name, GError **error);

/* The name by which a model in `folder` reads the file at `path`, or NULL if it cannot. */
char *tl_folder_name_file(const char *folder, const char *path);
