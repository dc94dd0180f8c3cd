# Script: writes OUTPUT, a C table with the contents of FILES, whose paths are relative to ROOT.
set(arrays "")
set(entries "")
set(index 0)
foreach(path IN LISTS FILES)
  file(READ "${ROOT}/${path}" hex HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
  string(APPEND arrays "static const unsigned char file_${index}[] = {${bytes}0};\n")
  string(APPEND entries "    {\"${path}\", file_${index}, sizeof file_${index} - 1},\n")
  math(EXPR index "${index} + 1")
endforeach()
file(WRITE "${OUTPUT}" "#include \"host/embedded.h\"\n${arrays}"
  "const mk_embedded_file mk_embedded_files[] = {\n${entries}    {NULL, NULL, 0}};\n")
