"""Tide models. Each format has ``sniff``, ``read`` and ``write``."""

from tideformats.formats.registry import Format

_USE = "Give it as MODEL to convert, validate, synth or loading."
_ADMITTANCE = "Give it to --admittance, or name the folder that holds it and the model."

FORMATS = (
    Format("netcdf", "tide model", f"{__name__}.netcdf", "a tide model in our NetCDF archive", _USE),
    Format("icgem-matrix", "tide model", f"{__name__}.icgem_matrix", "a tide model as an ICGEM + matrix set", _USE),
    Format("aod1b", "tide model", f"{__name__}.aod1b", "a tide model in AOD1B's layout", _USE),
    Format(
        "groops-admittance",
        "admittance",
        f"{__name__}.groops_admittance",
        "an admittance file of GROOPS, without the model's coefficients",
        _ADMITTANCE,
    ),
    Format("groops", "tide model", f"{__name__}.groops", "a tide model of GROOPS", _USE),
    Format("csr", "tide model", f"{__name__}.csr", "a tide model in the CSR's layout", _USE),
    Format(
        "fes-heights",
        "tide model",
        f"{__name__}.fes_heights",
        "a tide model as harmonics of height or pressure",
        _USE,
        bare=True,
    ),
    Format(
        "schwiderski",
        "tide model",
        f"{__name__}.schwiderski",
        "a tide model in the layout of the Schwiderski table",
        _USE,
        bare=True,
    ),
    Format(
        "iers-stokes",
        "tide model",
        f"{__name__}.iers_stokes",
        "a tide model as the IERS's table of Stokes coefficients",
        _USE,
        bare=True,
    ),
    Format(
        "icgem-matrix-member",
        "part of a tide model",
        f"{__name__}.icgem_matrix_member",
        "one file of an ICGEM + matrix set",
        "Name the folder of the whole set as MODEL.",
    ),
)
