cmake_minimum_required(VERSION 3.16)
project(consumer C)

find_package(bddsmith 1 REQUIRED)
include(../programs.cmake)
