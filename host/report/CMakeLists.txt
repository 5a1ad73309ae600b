find_package(fmt REQUIRED)

# The page's three files become string constants. Editing one makes the next build configure again.
foreach(kind html css js)
  file(READ page.${kind} page_${kind})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page.${kind})
endforeach()
configure_file(page_files.hpp.in embedded/page_files.hpp @ONLY)

pliant_library(report SOURCES report.cpp series.cpp table_plots.cpp table_reader.cpp LINK pliant_io)
target_link_libraries(pliant_report PRIVATE fmt::fmt)
target_include_directories(pliant_report SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/embedded)
