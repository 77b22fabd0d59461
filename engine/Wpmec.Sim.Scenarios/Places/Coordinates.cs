namespace Wpmec.Sim.Scenarios;

/// <summary>The points of a table, as written: x and y in metres, or longitude and latitude in degrees.</summary>
internal sealed class Coordinates
{
    private static readonly string[] X = ["x", "x_m", "x_(m)", "x(m)", "x_[m]", "pos_x", "coord_x", "easting"];
    private static readonly string[] Y = ["y", "y_m", "y_(m)", "y(m)", "y_[m]", "pos_y", "coord_y", "northing"];
    private static readonly string[] Longitude = ["longitude", "lon", "lng", "long", "lon_deg", "longitude_deg", "longitude_(deg)"];
    private static readonly string[] Latitude = ["latitude", "lat", "lat_deg", "latitude_deg", "latitude_(deg)"];

    private readonly (int X, int Y) columns;

    public Coordinates(Table table)
    {
        File = table.File;
        var isSaid = (Metres: X.Concat(Y).Any(table.IsAliased), Degrees: Longitude.Concat(Latitude).Any(table.IsAliased));
        int Find(string[] names) => names.OrderByDescending(table.IsAliased).Select(table.Column).FirstOrDefault(column => column >= 0, -1);
        var (metres, degrees) = ((X: Find(X), Y: Find(Y)), (X: Find(Longitude), Y: Find(Latitude)));
        var (hasMetres, hasDegrees) = (
            metres is { X: >= 0, Y: >= 0 } && !isSaid.Degrees,
            degrees is { X: >= 0, Y: >= 0 } && !isSaid.Metres
        );
        (AreDegrees, columns) =
            hasMetres != hasDegrees
                ? (hasDegrees, hasDegrees ? degrees : metres)
                : throw table.ColumnError(
                    "the table needs either x and y, or latitude and longitude",
                    "name one pair with columns: {x: …, y: …} or {latitude: …, longitude: …}"
                );
    }

    public static Wanted[] Wanted { get; } = [new("x") { Others = [.. X, .. Longitude] }, new("y") { Others = [.. Y, .. Latitude] }];

    public DataFile File { get; }

    public bool AreDegrees { get; }

    /// <summary>The places of the two in the table.</summary>
    public int[] Columns => field ??= [columns.X, columns.Y];

    public List<Position> Points { get; } = [];

    /// <summary>Adds the point of the current row.</summary>
    public void Add(Table table)
    {
        double Read(int column, double limit, string what) =>
            table.Number(column) is var value && Math.Abs(value) <= limit ? value : throw table.CellError(column, $"is not {what}");
        Points.Add(
            AreDegrees
                ? new Position(
                    Read(columns.X, 360, "a longitude in degrees"),
                    Read(columns.Y, 90, "a latitude in degrees; are the two swapped?")
                )
                : new Position(Read(columns.X, 1e9, "within 1e9 m"), Read(columns.Y, 1e9, "within 1e9 m"))
        );
    }
}
