"""Fitting boosted trees with LightGBM, and writing them as the data that the product ships."""

import json

import lightgbm
import numpy as np

ROUNDS = 700
SETTINGS = {
    "objective": "binary",
    "num_leaves": 36,
    "learning_rate": 0.055,
    "min_data_in_leaf": 10,
    "min_sum_hessian_in_leaf": 0.3,
    "feature_fraction": 0.1,
    "lambda_l2": 20,
    "extra_trees": True,
    "max_bin": 63,
    "use_missing": False,
    "deterministic": True,
    "force_col_wise": True,
    "num_threads": 1,
    "verbose": -1,
    "seed": 1,
}


def stacked(tables):
    """Return the names, the values, the labels and the weights of several tables as one."""
    names = sorted({name for table in tables for name in table.names})
    places = {name: at for at, name in enumerate(names)}
    values = np.zeros((sum(len(table.labels) for table in tables), len(names)), np.float32)
    top = 0
    for table in tables:
        values[top : top + len(table.labels), [places[name] for name in table.names]] = table.values
        top += len(table.labels)
    labels = np.concatenate([table.labels for table in tables])
    return names, values, labels, np.concatenate([table.weights for table in tables])


def fit(tables):
    names, values, labels, weights = stacked(tables)
    examples = lightgbm.Dataset(values, labels, weight=weights, feature_name=names)
    return lightgbm.train(SETTINGS, examples, ROUNDS)


def as_json(booster):
    """Return the trees in the form that `Model` reads, a tree to a line."""
    dump = booster.dump_model()
    names, roots, lines, count = [], [], [], 0
    for tree in dump["tree_info"]:
        nodes = []
        _add_node(tree["tree_structure"], nodes, count, names, dump["feature_names"])
        roots.append(count)
        count += len(nodes)
        lines.append(",".join(str(number) for node in nodes for number in node))
    head = f'"features": {json.dumps(names)},\n"roots": {json.dumps(roots)}'
    return f'{{{head},\n"nodes": [\n' + ",\n".join(lines) + "\n]}\n"


def _add_node(node, nodes, first, names, all_names):
    """Append a node and all below it, and return its number."""
    at = len(nodes)
    if "leaf_value" in node:
        nodes.append([-1, 0, 0, 0, round(node["leaf_value"], 6)])
        return first + at
    nodes.append(None)
    if (name := all_names[node["split_feature"]]) not in names:
        names.append(name)
    sides = [
        _add_node(node[f"{side}_child"], nodes, first, names, all_names)
        for side in ("left", "right")
    ]
    nodes[at] = [
        names.index(name),
        _short(node["threshold"]),
        *sides,
        round(node["internal_value"], 4),
    ]
    return first + at


def _short(threshold):
    """Return few digits that part all single-precision numbers just as the threshold does."""
    if abs(threshold) < 1e-30:  # LightGBM's borders around 0
        return 0 if threshold >= 0 else -1e-30
    below = np.float32(threshold)
    if float(below) > threshold:
        below = np.nextafter(below, np.float32(-np.inf))
    above = np.nextafter(below, np.float32(np.inf))
    for digits in range(1, 17):
        if float(below) <= (rounded := float(f"{threshold:.{digits}g}")) < float(above):
            return rounded
    return threshold
