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
