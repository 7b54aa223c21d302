"""The keywords that each task had when it was first released. A released row never changes."""

_LOADS = "vertical horizontal moment"
_SOIL = "phi cohesion gradient unit_weight surcharge kv tension"
_SEARCH = "mechanism blocks optimiser threads"
_GRID = (
    "inclusion_spacing inclusion_length inclusion_diameter inclusion_gravel_phi "
    "inclusion_yield_strength inclusion_thickness inclusion_axial inclusion_shear "
    "inclusion_bending inclusion_extent inclusion_shaft_friction"
)
_FOOTING = f"width diameter {_SOIL} {_SEARCH} {_GRID}"

FIRST_KEYWORDS = {
    task: frozenset(names.split())
    for task, names in {
        "factors": f"phi kh kv {_SEARCH}",
        "capacity": f"{_FOOTING} kh inclination eccentricity",
        "load_factor": f"{_FOOTING} kh {_LOADS} grow gamma_m gamma_rd",
        "critical_kh": f"{_FOOTING} vertical height",
        "envelope": f"{_FOOTING} kh {_LOADS} eccentricity plane points",
        "eurocode8": f"width diameter {_SOIL} kh {_LOADS} gamma_m gamma_rd",
        "displacement": f"{_FOOTING} kh record force dt units vertical height gyration weight",
        "newmark": "dt ky record units threads",
        "read_record": "path units dt",
        "slip_stress": f"width {_SOIL} kh inclination eccentricity points optimiser threads",
        "static_bound": "width cohesion inclination eccentricity",
        "bracket": f"{_FOOTING} kh inclination eccentricity gap elements",
    }.items()
}

# The checks came with 0.2.0, which knew these keywords too.
_LAYERS = " ".join(
    f"layer{number}_{field}"
    for number in range(1, 21)
    for field in ("depth", "phi", "cohesion", "gradient", "unit_weight", "saturated_weight")
)
_SECOND = (
    "length aspect circular method component horizontal_long moment_long self_weight embedment "
    "slope setback slope_height water_depth saturated_weight rock_depth roughness base_phi "
    "approach gamma_phi gamma_c gamma_cu gamma_bearing gamma_sliding eccentricity_limit "
    f"{_LAYERS}"
)
_KNOWN_FIRST = frozenset().union(*FIRST_KEYWORDS.values())

# By released task: the keywords of any task when it came. Its tables had no other use for those.
KNOWN_AT_RELEASE = {
    **dict.fromkeys(FIRST_KEYWORDS, _KNOWN_FIRST),
    **dict.fromkeys(
        ("design_check", "least_width", "eurocode7"), _KNOWN_FIRST | {*_SECOND.split()}
    ),
}
