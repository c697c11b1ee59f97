\\ The cubic fields for the table of monogenic fields, and its picture.

\\ One line for each field with |D| in a range: a polynomial, with its discriminant as its label.
list_cubics(low, high) =
{
  foreach (["C3", "S3"], group, foreach (nflist(group, [low, high]), f, print(nfdisc(f), ",", f)));
}

\\ The rows are [upper end of |D|, real places, fields, monogenic fields].
picture(rows) =
{
  my(x = d -> 70 + 125 * (log(d) / log(10) - 2), y = share -> 330 - 300 * share);
  print("<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 730 385\" font-family=\"sans-serif\" font-size=\"13\">");
  print("<title>The share of monogenic cubic fields</title><rect width=\"730\" height=\"385\" fill=\"white\"/>");
  for (i = 0, 5,
    printf("<path d=\"M70 %.0fH695\" stroke=\"#ddd\"/><text x=\"62\" y=\"%.0f\" text-anchor=\"end\">%d%%</text>\n",
      y(i / 5), y(i / 5) + 4, 20 * i);
    printf("<text x=\"%.0f\" y=\"350\" text-anchor=\"middle\">10<tspan dy=\"-5\" font-size=\"10\">%d</tspan></text>\n",
      x(10^(i + 2)), i + 2));
  print("<text x=\"382\" y=\"375\" text-anchor=\"middle\">|D|, at the upper end of each range</text>");
  print("<text x=\"70\" y=\"18\">The share of cubic fields that are monogenic</text>");
  foreach ([[3, "#b2182b", "totally real", 60], [1, "#2166ac", "one real place", 80]], line,
    my(points = [Strprintf("%.1f,%.1f ", x(row[1]), y(row[4] / row[3])) | row <- rows, row[2] == line[1]]);
    printf("<polyline points=\"%s\" fill=\"none\" stroke=\"%s\" stroke-width=\"2\"/>\n", concat(points), line[2]);
    printf("<text x=\"690\" y=\"%d\" text-anchor=\"end\" fill=\"%s\">%s</text>\n", line[4], line[2], line[3]));
  print("</svg>");
}
