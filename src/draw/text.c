#include "draw/text.h"

#include "draw/glyphs.h"
#include "io/utf8.h"

#include <math.h>
#include <stdlib.h>

/* In the font's units. */
static const double CAPITAL = 14, GAP = 3.4, STROKE = 1.5;
static const double MOST_SHRINKING = 0.6;

typedef struct {
    mk_canvas *canvas; /* NULL to measure only */
    mk_point start;    /* of the baseline, in pixels */
    double unit;       /* pixels in one of the font's units */
    bool upward;
    mk_point origin; /* of the glyph, from `start` and in the font's units */
    double scale;
    mk_point last;
    bool down;
    double widest;
} pen;

static mk_point on_canvas(const pen *nib, mk_point point) {
    const double along = (nib->origin.x + point.x * nib->scale) * nib->unit;
    const double up = (nib->origin.y + point.y * nib->scale) * nib->unit;
    return nib->upward ? (mk_point){nib->start.x - up, nib->start.y - along}
                       : (mk_point){nib->start.x + along, nib->start.y - up};
}

static void move(pen *nib, mk_point to) {
    if (nib->canvas && nib->down)
        mk_canvas_trace(nib->canvas, on_canvas(nib, nib->last), on_canvas(nib, to),
                        STROKE * nib->unit * sqrt(nib->scale));
    nib->widest = fmax(nib->widest, to.x);
    nib->last = to;
    nib->down = true;
}

/* Not strtod, which follows the locale of a program that embeds the library. */
static double read_number(const char **path) {
    char *end;
    while (**path == ' ')
        ++*path;
    const bool negative = **path == '-';
    double value = (double)strtol(*path + negative, &end, 10), place = 1;
    if (*end == '.')
        for (end++; *end >= '0' && *end <= '9'; end++)
            value += (*end - '0') * (place /= 10);
    *path = end;
    return negative ? -value : value;
}

static mk_point read_point(const char **path) {
    const double x = read_number(path);
    return (mk_point){x, read_number(path)};
}

static void follow_arc(pen *nib, const char **path) {
    const mk_point center = read_point(path), radius = read_point(path);
    const double from = read_number(path), to = read_number(path);
    const int pieces = 1 + (int)(fabs(to - from) / 12);
    for (int i = 0; i <= pieces; i++) {
        const double angle = (from + (to - from) * i / pieces) * M_PI / 180;
        move(nib, (mk_point){center.x + radius.x * cos(angle), center.y + radius.y * sin(angle)});
    }
}

static void follow_parabola(pen *nib, const char **path) {
    enum { PIECES = 10 };
    const mk_point from = nib->last, pull = read_point(path), to = read_point(path);
    for (int i = 1; i <= PIECES; i++) {
        const double t = (double)i / PIECES, s = 1 - t;
        move(nib, (mk_point){s * s * from.x + 2 * s * t * pull.x + t * t * to.x,
                             s * s * from.y + 2 * s * t * pull.y + t * t * to.y});
    }
}

/* Returns the path's width. */
static double follow(pen *nib, const char *path) {
    nib->down = false;
    nib->widest = 0;
    while (*path) {
        const char command = *path;
        if (command == '-' || (command >= '0' && command <= '9')) {
            move(nib, read_point(&path));
            continue;
        }
        path++;
        if (command == '(')
            follow_arc(nib, &path);
        else if (command == '~')
            follow_parabola(nib, &path);
        else if (command == '|')
            nib->down = false;
    }
    return nib->widest * nib->scale;
}

static void put_character(pen *nib, uint32_t character) {
    const mk_glyph glyph = mk_glyph_of(character);
    const double left = nib->origin.x;
    nib->origin.y = glyph.rise;
    nib->scale = glyph.scale;
    const double width = follow(nib, glyph.path);
    if (glyph.accent) {
        nib->origin = (mk_point){left + width / 2, glyph.accent_rise};
        follow(nib, glyph.accent);
    }
    nib->origin.x = left + width + GAP * glyph.scale;
}

double mk_text_width(const char *text, double size) {
    pen nib = {0};
    while (text && *text)
        put_character(&nib, mk_utf8_next(&text));
    return fmax(nib.origin.x - GAP, 0) * size / CAPITAL;
}

void mk_text_draw(mk_canvas *canvas, const char *text, mk_point anchor, mk_text_style style,
                  mk_color color) {
    const double natural = mk_text_width(text, style.size);
    if (natural == 0)
        return;
    const double room = style.room > 0 ? fmin(style.room, natural) : natural;
    const double shrinking = fmax(room / natural, MOST_SHRINKING), size = style.size * shrinking;
    const bool cut = room / natural < MOST_SHRINKING;
    pen nib = {.canvas = canvas, .unit = size / CAPITAL, .upward = style.upward};
    /* A baseline through the centres of pixels keeps the level strokes sharp. */
    if (style.upward)
        nib.start = (mk_point){floor(anchor.x + size / 2) + 0.5, anchor.y + style.align * room};
    else
        nib.start = (mk_point){anchor.x - style.align * room, floor(anchor.y + size / 2) + 0.5};
    while (*text && !(cut && nib.origin.x * nib.unit > room - 2 * size))
        put_character(&nib, mk_utf8_next(&text));
    if (*text)
        put_character(&nib, U'…');
    mk_canvas_ink(canvas, color);
}
