#include "logistics/input/tables/shelf.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/csv_rules.h"
#include "base/excerpt.h"
#include "base/files.h"
#include "base/memory.h"
#include "logistics/input/tables/layout.h"

/* Takes over both strings. */
static shelf_item *add_item(shelf *s, char *name, char *path)
{
    path_list_take(&s->read.paths, path);
    shelf_item *item = APPEND(s->items, s->count, s->room);
    *item = (shelf_item){.name = name, .path = path};
    return item;
}

static void add_to_checksum(shelf *s, const char *bytes, size_t size)
{
    s->read.checksum = (uint32_t)crc32(s->read.checksum, (const Bytef *)bytes, (uInt)size);
}

void shelf_add_text(shelf *s, const char *name, const char *bytes, size_t size)
{
    shelf_item *item = add_item(s, text_copy(name), text_format("%s.csv", name));
    item->bytes = memcpy(NEW(char, size + 1), bytes, size);
    item->size = size;
}

bool shelf_add_workbook(shelf *s, const char *bytes, size_t size, faults *log)
{
    s->book_bytes = COPY(bytes, size);
    add_to_checksum(s, bytes, size);
    s->book = workbook_open(s->path, s->book_bytes, size, log);
    for (int i = 0; s->book && i < workbook_sheet_count(s->book); i++) {
        const char *name = workbook_sheet_name(s->book, i);
        add_item(s, text_copy(name), text_format("%s[%s]", s->path, excerpt_of(name).text));
    }
    return s->book != NULL;
}

bool shelf_open(shelf *s, const char *path, faults *log)
{
    *s = (shelf){.path = path};
    if (!is_folder(path)) {
        size_t size = 0;
        char *bytes = file_read(path, WORKBOOK_MOST_BYTES, &size, log);
        bool ok = bytes && shelf_add_workbook(s, bytes, size, log);
        free(bytes);
        return ok;
    }
    path_list names = folder_list(path);
    for (int i = 0; i < names.count; i++) {
        char *stem = table_file_stem(names.items[i]);
        if (stem)
            add_item(s, stem, path_join(path, names.items[i]));
    }
    path_list_free(&names);
    return true;
}

cell_grid *shelf_cells(shelf *s, int item, header_judge judge, faults *log)
{
    shelf_item *file = &s->items[item];
    if (s->book)
        return workbook_read_sheet(s->book, item, file->path, log);
    if (!file->bytes && (file->bytes = file_read(file->path, XML_MOST_BYTES, &file->size, log)))
        add_to_checksum(s, file->bytes, file->size);
    return file->bytes ? csv_split(file->path, file->bytes, file->size, judge, log) : NULL;
}

cell_grid *shelf_peek(const shelf *s, int item, header_judge judge)
{
    faults unheard = {0};
    shelf_item file = s->items[item];
    shelf alone = {.items = &file, .count = 1};
    cell_grid *grid =
        s->book ? workbook_read_sheet(s->book, item, file.path, &unheard) : shelf_cells(&alone, 0, judge, &unheard);
    if (file.bytes != s->items[item].bytes)
        free(file.bytes);
    faults_free(&unheard);
    return grid;
}

void shelf_close(shelf *s, dataset_source *source)
{
    for (int i = 0; i < s->count; i++) {
        free(s->items[i].name);
        free(s->items[i].bytes);
    }
    free(s->items);
    workbook_free(s->book);
    free(s->book_bytes);
    source->paths = s->read.paths;
    source->checksum = s->read.checksum;
}

void shelf_discard(shelf *s)
{
    dataset_source read = {0};
    shelf_close(s, &read);
    source_free(&read);
}
