pliant_test(reference SOURCES material_test.cpp LINK pliant_reference)
