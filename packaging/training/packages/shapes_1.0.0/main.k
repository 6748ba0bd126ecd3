import regex

_unit = "cm"

schema Side:
    r"""
    One side of a box.
    """
    length: int | str

schema Box:
    kind: "Box" = "Box"
    size?: str = "1Gi"
    side?: Side | {str:}
    sides?: [Side]
    names: [str] = [str(side.length) for side in sides if side.length not in [1, "a", None]]
    limits = {str(side.length) = side for side in sides or []} if sides else {}

    check:
        regex.match(size, r"^([+-]?[1-9][0-9]{0,63})(E|P|T|Ei|Pi|Gi)$") if size
        all side in sides {
            side.length if side
        }
