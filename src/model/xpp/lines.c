#include "model/xpp/lines.h"

#include "base/i18n.h"
#include "model/xpp/other-files.h"
#include "model/xpp/scan.h"

enum {
    MAX_INCLUDE_DEPTH = 8,
};

typedef struct {
    TlXppFile *file;
    const char *at;
    TlXppPlace place;
    int depth; /* of includes; all that is included has the place of the line that names it */
} LineReader;

static bool at_line_end(const LineReader *reader) {
    return *reader->at == '\0' || *reader->at == '\n' || *reader->at == '\r';
}

static void skip_line_end(LineReader *reader) {
    if (*reader->at)
        reader->at += g_str_has_prefix(reader->at, "\r\n") ? 2 : 1;
    reader->place = (TlXppPlace){reader->place.line + (reader->depth == 0), 1};
}

/* What a word processor or another system has made of a plain character. */
static gunichar plain_form(gunichar character) {
    if (g_unichar_isspace(character) || g_unichar_iscntrl(character) || character == 0xFEFF)
        return ' ';
    if (character == 0x2212 || character == 0x2013)
        return '-';
    return character == 0x2019 || character == 0x2032 ? '\'' : character;
}

static void truncate_text(TlXppText *text, size_t length) {
    g_string_truncate(text->bytes, length);
    g_array_set_size(text->places, (guint)length);
}

static void trim_end(TlXppText *text, size_t start) {
    size_t length = text->bytes->len;
    while (length > start && text->bytes->str[length - 1] == ' ')
        length--;
    truncate_text(text, length);
}

/* Appends one line of the file to the statement that began at `start`, and its comment to
 * `comment`. True if the line ends in a backslash. */
static bool read_piece(LineReader *reader, size_t start, bool all_comment, GString **comment) {
    TlXppText *text = &reader->file->text;
    bool in_comment = all_comment;
    int braces = 0; /* between them, # is a convolution */
    gunichar last = ' ';
    for (; !at_line_end(reader);
         reader->at = g_utf8_next_char(reader->at), reader->place.column++) {
        gunichar original = g_utf8_get_char(reader->at);
        gunichar character = plain_form(original);
        bool is_first = text->bytes->len == start;
        bool opens_comment = (character == '#' && braces == 0) || (character == '"' && is_first);
        braces += (character == '{') - (character == '}');
        last = character == ' ' ? last : character;
        if ((in_comment || opens_comment) && !*comment)
            *comment = g_string_new(all_comment ? " " : "");
        if (in_comment) {
            g_string_append_unichar(*comment, character == ' ' ? character : original);
        } else if (opens_comment) {
            in_comment = true;
        } else if (character != ' ' || !is_first) {
            char bytes[6];
            tl_xpp_text_append(text, bytes, (size_t)g_unichar_to_utf8(character, bytes),
                               reader->place);
        }
    }
    trim_end(text, start);
    if (last == '\\' && !in_comment)
        truncate_text(text, text->bytes->len - 1);
    return last == '\\' && !in_comment;
}

static TlXppLine read_line(LineReader *reader, bool all_comment) {
    TlXppFile *file = reader->file;
    TlXppLine line = {.offset = file->text.bytes->len};
    GString *comment = NULL;
    while (read_piece(reader, line.offset, all_comment, &comment) && *reader->at)
        skip_line_end(reader);
    bool is_empty = file->text.bytes->len == line.offset;
    tl_xpp_text_append(&file->text, "", 1,
                       (TlXppPlace){reader->place.line, is_empty ? 1 : reader->place.column});
    line.last_line = reader->place.line;
    if (comment)
        line.comment = tl_xpp_keep(file, g_strchomp(g_string_free(comment, FALSE)));
    skip_line_end(reader);
    return line;
}

static bool is_done(TlXppFile *file, const char *statement) {
    size_t length = tl_xpp_keyword_length(statement);
    if (length == 0 || g_ascii_tolower(*statement) != 'd')
        return false;
    if (g_ascii_strncasecmp(statement, "done", MIN(length, 4)) != 0)
        tl_xpp_warn(file, statement,
                    _("XPPAUT takes this line for “done”, as its first word starts with d. The "
                      "rest of the file is kept as a comment."));
    return true;
}

static void read_all(LineReader reader);

static void include(const LineReader *reader, const TlXppLine *line) {
    TlXppFile *file = reader->file;
    const char *at = file->text.bytes->str + line->offset,
               *name = line->comment + strlen("include");
    if (reader->depth == MAX_INCLUDE_DEPTH) {
        tl_xpp_fail(file, at, _("Files include each other more than %d deep."), MAX_INCLUDE_DEPTH);
        return;
    }
    const char *text = tl_xpp_read_include(file, name + tl_xpp_blank_length(name), at);
    if (text)
        read_all((LineReader){file, text, {line->last_line, 1}, reader->depth + 1});
}

static void read_all(LineReader reader) {
    TlXppFile *file = reader.file;
    bool done = false, swallowed = false;
    while (*reader.at && !file->failed && !(done && reader.depth > 0)) {
        TlXppLine line = read_line(&reader, done);
        char *statement = file->text.bytes->str + line.offset;
        if (swallowed && *statement)
            tl_xpp_warn(file, statement,
                        _("XPPAUT loses this line, because the comment above it has a "
                          "backslash. Here it counts."));
        swallowed = line.comment && strchr(line.comment, '\\');
        const char *directive = !done && !*statement && line.comment ? line.comment : "";
        done |= reader.depth > 0 && strcmp(directive, "done") == 0;
        if (is_done(file, statement)) {
            done = true;
            if (strchr(statement, ' ') || strlen(statement) > 4)
                line.remark = tl_xpp_keep(file, g_strdup(statement));
            *statement = '\0';
        }
        g_array_append_val(file->lines, line);
        if (g_str_has_prefix(directive, "include "))
            include(&reader, &line);
    }
}

bool tl_xpp_read_lines(TlXppFile *file, const char *source) {
    read_all((LineReader){file, source, {1, 1}, 0});
    return !file->failed;
}
