using Samples;

var sample = new Sample(
    "Makes the bright parts of a picture glow, by FFT convolution with the glare of a lens.",
    "A PNG or JPEG picture. Without one, a spiral of lamps is used.",
    defaultOutput: "bloom.png");

return sample.Run(args, (device, input) =>
{
    var picture = input is null ? Lamps.Render(device, rows: 400, columns: 800) : Picture.Load(device, input);
    Glow.AddTo(picture);
    return picture;
});
