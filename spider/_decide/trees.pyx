"""Evaluating boosted decision trees."""

import array

from cpython cimport array


cdef class Trees:
    """A sum of trees over named features. A feature that is not given is 0.

    `nodes` has five numbers for each: its feature, threshold, left and right child, and value.
    A leaf has the feature -1. A value up to the threshold goes left.
    """

    cdef dict places
    cdef list names
    cdef int[::1] roots, feature, left, right
    cdef double[::1] threshold, value

    def __init__(self, list names, list roots, list nodes):
        cdef Py_ssize_t at, count = len(nodes) // 5
        cdef int feature, left, right
        if not (roots and all(0 <= root < count for root in roots)):
            raise ValueError("a root of the trees is no node")
        self.names, self.places = names, {name: at for at, name in enumerate(names)}
        self.roots = array.array("i", roots)
        self.feature = array.array("i", nodes[0::5])
        self.threshold = array.array("d", nodes[1::5])
        self.left = array.array("i", nodes[2::5])
        self.right = array.array("i", nodes[3::5])
        self.value = array.array("d", nodes[4::5])
        for at in range(count):
            feature, left, right = self.feature[at], self.left[at], self.right[at]
            is_split = 0 <= feature < len(names) and at < min(left, right)
            if feature != -1 and not (is_split and max(left, right) < count):
                raise ValueError(f"node {at} of the trees leads nowhere")

    cdef array.array row_of(self, dict features):
        """Return the features in the trees' order, in the single precision of the fit."""
        cdef array.array row = array.clone(array.array("f"), len(self.names), True)
        for name, value in features.items():
            place = self.places.get(name)
            if place is not None:
                row.data.as_floats[<Py_ssize_t>place] = value
        return row

    cdef inline int child(self, int node, float* row) noexcept:
        if row[self.feature[node]] <= self.threshold[node]:
            return self.left[node]
        return self.right[node]

    def score(self, dict features):
        """Return the sum of the leaves that the features lead to."""
        cdef array.array row = self.row_of(features)
        cdef double total = 0
        cdef int node
        cdef Py_ssize_t tree
        for tree in range(self.roots.shape[0]):
            node = self.roots[tree]
            while self.feature[node] >= 0:
                node = self.child(node, row.data.as_floats)
            total += self.value[node]
        return total

    def contributions(self, dict features):
        """Return by how much each feature has moved the score, along the paths taken."""
        cdef array.array row = self.row_of(features)
        cdef dict moved = {}
        cdef int node, following
        cdef Py_ssize_t tree
        for tree in range(self.roots.shape[0]):
            node = self.roots[tree]
            while self.feature[node] >= 0:
                following = self.child(node, row.data.as_floats)
                name = self.names[self.feature[node]]
                moved[name] = moved.get(name, 0) + self.value[following] - self.value[node]
                node = following
        return moved
