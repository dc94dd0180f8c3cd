/* Encodes a canvas through libpng. */
#include "base/c_locale.h"
#include "draw/canvas.h"
#include "io/file.h"
#include "meshkov/io.h"

#include <errno.h>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>

static void fail_silently(png_structp png, png_const_charp message) {
    (void)message;
    png_longjmp(png, 1);
}

static void put_text(png_structp png, png_infop info, const char *key, const char *text) {
    const png_text chunk = {
        .compression = PNG_TEXT_COMPRESSION_NONE, .key = (char *)key, .text = (char *)text};
    png_set_text(png, info, &chunk, 1);
}

static void put_picture(png_structp png, png_infop info, const mk_canvas *canvas,
                        const double *time) {
    png_set_IHDR(png, info, (png_uint_32)canvas->width, (png_uint_32)canvas->height, 8,
                 PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
                 PNG_FILTER_TYPE_DEFAULT);
    /* Much faster than trying every filter on every row, and nearly as small on such pictures. */
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
    png_set_compression_level(png, 4);
    char text[64];
    snprintf(text, sizeof text, "Meshkov %s", mk_version());
    put_text(png, info, "Software", text);
    if (time) {
        mk_format(text, sizeof text, "%.17g", *time);
        put_text(png, info, "Time", text);
    }
    png_write_info(png, info);
    for (int y = 0; y < canvas->height; y++)
        png_write_row(png, canvas->pixels + 3 * (size_t)y * (size_t)canvas->width);
    png_write_end(png, NULL);
}

static bool encode(png_structp png, png_infop info, const mk_canvas *canvas, const double *time) {
    if (setjmp(png_jmpbuf(png)))
        return false;
    put_picture(png, info, canvas, time);
    return true;
}

mk_status mk_canvas_save(const mk_canvas *canvas, const double *time, const char *path,
                         mk_error *error) {
    char *bytes = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&bytes, &size);
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, fail_silently, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, out);
    bool encoded = out && info && encode(png, info, canvas, time);
    png_destroy_write_struct(&png, &info);
    if (out && fclose(out) != 0)
        encoded = false;
    const mk_status status = encoded ? mk_file_write(path, bytes, size, false, error)
                                     : mk_file_failure("write", path, ENOMEM, error);
    free(bytes);
    return status;
}
