using System.Globalization;
using System.Net;

namespace KernelDsl.Notebooks;

/// <summary>Markup. Whatever goes into it is escaped, unless it is markup already.</summary>
internal sealed class Html
{
    private Html(string markup) => Markup = markup;

    public static Html Empty { get; } = new("");

    public string Markup { get; }

    /// <summary>The literal parts are markup, and the holes are text.</summary>
    public static Html Of(FormattableString template) => new(template.ToString(Escaper.Instance));

    public static Html Join(params IEnumerable<Html> parts) => new(string.Concat(parts.Select(part => part.Markup)));

    // Styles are inline, since hosts drop style elements, and use no colour that needs a light or a dark page.
    public static Html Title(string subject, string detail) =>
        Of($"<div style='margin:4px 0'><b>{subject}</b> <span style='opacity:.7'>{detail}</span></div>");

    public static Html Note(FormattableString text) => Of($"<div style='margin:4px 0;font-size:.85em;opacity:.7'>{Of(text)}</div>");

    public static Html Failure(Exception problem) =>
        Of($"<div style='margin:4px 0;padding-left:8px;border-left:3px solid #d9534f'>{problem.Message}</div>");

    public static Html Fold(string summary, Html content, bool isOpen = false) =>
        Of($"<details{(isOpen ? " open" : "")}><summary style='cursor:pointer'>{summary}</summary>{content}</details>");

    /// <summary>A column that starts with a number is set to the right, and any other to the left.</summary>
    public static Html Table(IReadOnlyList<string> headings, IEnumerable<IReadOnlyList<object>> content)
    {
        var rows = content.ToList();
        var head = headings.Select((heading, column) => Of($"<th style='{Style(column)}'>{heading}</th>"));
        var body = rows.Select(row => Of($"<tr>{Join(row.Select((cell, column) => Of($"<td style='{Style(column)}'>{cell}</td>")))}</tr>"));
        return Of($"<table style='border-collapse:collapse;margin:4px 0;width:auto;table-layout:auto'><thead><tr>{Join(head)}</tr></thead><tbody>{Join(body)}</tbody></table>");

        string Style(int column) => $"padding:2px 10px;text-align:{(rows.FirstOrDefault()?[column] is IFormattable and not Enum ? "right" : "left")}";
    }

    private sealed class Escaper : IFormatProvider, ICustomFormatter
    {
        public static readonly Escaper Instance = new();

        public object? GetFormat(Type? formatType) => formatType == typeof(ICustomFormatter) ? this : null;

        public string Format(string? format, object? arg, IFormatProvider? formatProvider) => arg switch
        {
            Html html => html.Markup,
            IFormattable value => WebUtility.HtmlEncode(value.ToString(format, CultureInfo.InvariantCulture)),
            _ => WebUtility.HtmlEncode(arg?.ToString()) ?? "",
        };
    }
}
