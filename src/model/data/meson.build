sources += files(
  'attach.c',
  'build-data.c',
  'cell.c',
  'data-table.c',
  'files.c',
  'headings.c',
  'interpolant.c',
  'read-data.c',
  'records.c',
  'table-layout.c',
)
