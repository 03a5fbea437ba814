"""The pass as an animated GIF: the globe beside the timelines."""

import io
from dataclasses import replace
from typing import cast

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from sagin_gui.export.drawing import as_text
from sagin_gui.export.figure import draw_plot, new_figure, plot_texts, print_style
from sagin_gui.export.sizes import FigureSize
from sagin_gui.plots import globe
from sagin_gui.plots.along_pass import pass_plot
from sagin_gui.plots.description import Subject
from sagin_model.base.work import Progress
from sagin_model.studies.geometry import satellite_label
from sagin_model.studies.track import track
from sagin_model.text.clock import clock_text, zone_name

FRAME_COUNT = 60
_FRAME_MS = 80
_HALF = FigureSize("", 4.8, 9, 5.0, serif=False)


def animation_bytes(subject: Subject, progress: Progress) -> bytes:
    session = subject.session.with_values({"constellation.source": "none"})  # it is the chosen pass that is played
    subject = replace(subject, session=session)
    timelines, path = pass_plot(subject, progress), track(session.scenario, progress=progress)
    camera = session.view.screen.camera or globe.default_camera(path)
    whole = globe.globe_plot(subject, progress)
    still = (*globe.earth_items(camera), *globe.track_items(path, camera), *globe.legend_keys(path)[1:])
    earth = replace(whole, charts=(replace(whole.charts[0], items=still),))
    name, local = satellite_label(session.scenario), session.view.local_time
    frames: list[Image.Image] = []
    with print_style(_HALF, [name, *plot_texts(timelines)]):
        figure = new_figure(2 * _HALF.width_in, _HALF.height_in or 0)
        canvas = cast(FigureCanvasAgg, figure.canvas)
        left, right = np.ravel(figure.subfigures(1, 2))  # type: ignore[arg-type]
        (globe_drawing,) = draw_plot(left, earth, _HALF)
        drawings = draw_plot(right, timelines, _HALF)
        stamp = left.supxlabel(" \n ", size="medium")
        canvas.draw()
        backdrop = canvas.copy_from_bbox(figure.bbox)
        for fraction in np.linspace(0, 1, FRAME_COUNT):
            progress(0.9 * fraction)
            moment = path.at(fraction)
            canvas.restore_region(backdrop)
            when = f"{clock_text(moment.time_s, local, '%Y-%m-%d %H:%M:%S')} {zone_name(moment.time_s, local)}"
            stamp.set_text(as_text(f"{name[:60]}\n{when}"))
            figure.draw_artist(stamp)
            moving = [artist for item in globe.moving_items(moment, camera) for artist in globe_drawing.draw(item)]
            for artist in moving + [artist for drawing in drawings for artist in drawing.draw_follower(fraction)]:
                figure.draw_artist(artist)
                artist.remove()
            picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
            # One palette for all frames, or the still parts would flicker.
            frames.append(picture.quantize(palette=frames[0] if frames else None, dither=Image.Dither.NONE))
    stream = io.BytesIO()
    frames[0].save(stream, "GIF", save_all=True, append_images=frames[1:], duration=_FRAME_MS, loop=0)
    return stream.getvalue()
