"""Prints as JSON what NumPy, VTK, Pillow and zipfile find in the files of the current folder."""
import glob
import json
import sys
import zipfile
from xml.etree import ElementTree

import numpy
from PIL import Image, ImageSequence
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader


def described(array):
    return {"dtype": str(array.dtype), "shape": array.shape, "values": array.ravel().tolist()}


def image_data(dataset):
    reader = vtkXMLImageDataReader()
    reader.SetFileName(dataset.get("file"))
    reader.Update()
    image = reader.GetOutput()
    arrays = [image.GetPointData().GetArray(index) for index in range(image.GetPointData().GetNumberOfArrays())]
    return {
        "listed": float(dataset.get("timestep")),
        "t": image.GetFieldData().GetArray("TimeValue").GetValue(0),
        "dimensions": image.GetDimensions(),
        "points": [image.GetPoint(index) for index in range(image.GetNumberOfPoints())],
        "arrays": {array.GetName(): described(vtk_to_numpy(array)) for array in arrays},
    }


def fields(pvd, dimension):
    is_table = dimension == "1"
    return {
        "npy": described(numpy.load("u.npy")),
        "npz": {name: described(array) for name, array in numpy.load("run.npz").items()},
        "csv": described(numpy.loadtxt("u.csv", delimiter=",", skiprows=int(is_table), unpack=is_table)),
        "series": [image_data(dataset) for dataset in ElementTree.parse(pvd).iter("DataSet")],
    }


def ends_of_viridis(picture):
    pixels = numpy.array(picture.convert("RGB"))
    ends = {"darkest": (0x44, 0x01, 0x54), "brightest": (0xFD, 0xE7, 0x25)}
    return {name: int((pixels == colour).all(axis=2).sum()) for name, colour in ends.items()}


def pictures():
    animation = Image.open("run.gif")
    return {
        "frames": [ends_of_viridis(frame) for frame in ImageSequence.Iterator(animation)],
        "durations": [frame.info["duration"] for frame in ImageSequence.Iterator(animation)],
        "stills": [ends_of_viridis(Image.open(path)) for path in sorted(glob.glob("u-*.png"))],
    }


def archive():
    large = zipfile.ZipFile("large.zip")
    return {"damaged": large.testzip(), "size": large.getinfo("large").file_size, "after": large.read("after").decode()}


readers = {"fields": fields, "pictures": pictures, "archive": archive}
print(json.dumps(readers[sys.argv[1]](*sys.argv[2:])))
