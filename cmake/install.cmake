# What is installed and packaged: the program, the shared library with its headers, the scenes and the manual.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# Every dependency is private, so a program that links it needs to find nothing else.
add_library(pliant_shared SHARED $<TARGET_OBJECTS:pliant_run> $<TARGET_OBJECTS:pliant_scene>)
add_library(pliant::pliant ALIAS pliant_shared)
target_link_libraries(pliant_shared PRIVATE pliant_run)
target_include_directories(pliant_shared INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(pliant_shared INTERFACE cxx_std_20)
set(exports ${PROJECT_SOURCE_DIR}/cmake/exports.map)
target_link_options(pliant_shared PRIVATE LINKER:--version-script=${exports} LINKER:--no-undefined)
# The API is promised to stay and the ABI is not, so each minor version has a library of its own.
set_target_properties(pliant_shared PROPERTIES OUTPUT_NAME pliant EXPORT_NAME pliant LINK_DEPENDS ${exports}
  LINKER_LANGUAGE CXX LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

if(SKBUILD)
  install(TARGETS pliant_python DESTINATION pliant COMPONENT python)
  install(TARGETS pliant DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT python)
  return()
endif()

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/pliant)
install(TARGETS pliant)
install(TARGETS pliant_shared EXPORT pliant-targets)
install(EXPORT pliant-targets NAMESPACE pliant:: DESTINATION ${config_folder})
write_basic_package_version_file(pliant-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/pliant-config.cmake ${PROJECT_BINARY_DIR}/pliant-config-version.cmake
  DESTINATION ${config_folder})
install(DIRECTORY include/pliant TYPE INCLUDE)
install(DIRECTORY scenes DESTINATION ${CMAKE_INSTALL_DATADIR}/pliant)
install(DIRECTORY docs examples TYPE DOC)
install(FILES README.md TYPE DOC)

set(CPACK_GENERATOR DEB TGZ)
set(CPACK_PACKAGE_CONTACT "The Pliant maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "An engine for things that bend, flow and break")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Pliant runs the first two as programs, and the third runs Pliant.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "tetgen, ffmpeg")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS openmpi-bin)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "It simulates snow, sand, clay, tearing metal, soft bodies, hair and cloth.")
include(CPack)
