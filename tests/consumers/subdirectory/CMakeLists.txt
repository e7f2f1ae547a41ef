cmake_minimum_required(VERSION 3.16)
project(consumer C)

add_subdirectory(${CHECKOUT} bddsmith)
include(../programs.cmake)
