"""Pictures as text inside a page."""

import base64
import io
from pathlib import Path


def data_url(path: Path) -> str:
    """WebP keeps a report with fifty pictures small enough to mail. A PNG with a palette is smaller still."""
    from PIL import Image

    with Image.open(path) as image:
        if image.mode == "P":
            kind, content = "png", path.read_bytes()
        else:
            image.convert("RGB").save(buffer := io.BytesIO(), "WEBP", quality=88, method=0)
            kind, content = "webp", buffer.getvalue()
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
