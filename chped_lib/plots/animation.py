"""A run or a race as an animated GIF, drawn by matplotlib and written by Pillow."""

import io

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from chped_lib.plots.race import RacePicture
from chped_lib.plots.run import RunPicture

MOST_FRAMES = 200
SMOOTHEST = 3  # frames for each iteration
FRAME, REST = 70, 1500  # milliseconds for each frame, and for the last


def run_as_gif(picture: RunPicture | RacePicture) -> bytes:
    """Return a GIF that repeats for ever. A long run skips some iterations."""
    last = picture.last
    canvas = FigureCanvasAgg(picture.figure)
    picture.figure.set_dpi(88)
    canvas.draw()  # type: ignore[no-untyped-call]
    scenery = canvas.copy_from_bbox(picture.figure.bbox)  # type: ignore[no-untyped-call]
    count = min(MOST_FRAMES // last, SMOOTHEST) * last or MOST_FRAMES
    times = np.linspace(0, last, count + 1)
    frames: list[Image.Image] = []
    for time in times if count >= last else times.round():
        canvas.restore_region(scenery)  # type: ignore[no-untyped-call]
        for artist in picture.draw_moment(round(float(time), 6)):
            picture.figure.draw_artist(artist)
            artist.remove()
        drawn = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")  # type: ignore[no-untyped-call]
        # With one palette throughout, each frame need only store the pixels that changed.
        palette = frames[0] if frames else drawn.quantize(128, Image.Quantize.MAXCOVERAGE)
        frames.append(drawn.quantize(palette=palette, dither=Image.Dither.NONE))
    file, pauses = io.BytesIO(), [FRAME] * count + [REST]
    frames[0].save(file, "gif", save_all=True, append_images=frames[1:], duration=pauses, loop=0)
    return file.getvalue()
