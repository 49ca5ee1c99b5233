package io.kadapt.internal.page;

import static j2html.TagCreator.body;
import static j2html.TagCreator.div;
import static j2html.TagCreator.document;
import static j2html.TagCreator.each;
import static j2html.TagCreator.h1;
import static j2html.TagCreator.head;
import static j2html.TagCreator.html;
import static j2html.TagCreator.meta;
import static j2html.TagCreator.p;
import static j2html.TagCreator.rawHtml;
import static j2html.TagCreator.script;
import static j2html.TagCreator.style;
import static j2html.TagCreator.table;
import static j2html.TagCreator.tbody;
import static j2html.TagCreator.td;
import static j2html.TagCreator.th;
import static j2html.TagCreator.thead;
import static j2html.TagCreator.title;
import static j2html.TagCreator.tr;
import static java.nio.charset.StandardCharsets.UTF_8;

import j2html.tags.DomContent;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;

/** One HTML file that holds its own styles, scripts and data. j2html escapes all its text. */
public final class Page {
  private static final String ECHARTS =
      "/META-INF/resources/webjars/echarts/5.3.1/dist/echarts.min.js";

  /** The browser itself then refuses every request to the network. */
  private static final String OFFLINE =
      "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

  private Page() {}

  /** A page whose {@code code} runs last, and may use ECharts. */
  public static String of(String heading, DomContent code, DomContent... sections) {
    return of(heading, each(each(sections), script(resource(Page.class, ECHARTS)), script(code)));
  }

  /** A page without scripts. */
  public static String of(String heading, DomContent content) {
    return document(
        html(
                head(
                    meta().withCharset("utf-8"),
                    meta().attr("http-equiv", "Content-Security-Policy").withContent(OFFLINE),
                    meta().withName("viewport").withContent("width=device-width, initial-scale=1"),
                    title(heading),
                    style(resource(Page.class, "page.css"))),
                body(h1(heading), content))
            .withLang("en"));
  }

  public static DomContent note(String text) {
    return p(text).withClass("note");
  }

  public static DomContent resource(Class<?> owner, String name) {
    try (InputStream in = owner.getResourceAsStream(name)) {
      return rawHtml(new String(Objects.requireNonNull(in, name).readAllBytes(), UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The first row is the header. */
  public static DomContent plainTable(List<List<String>> rows) {
    return framedTable(
        tr(each(rows.get(0), name -> th(name))),
        rows.stream().skip(1).<DomContent>map(row -> tr(each(row, cell -> td(cell)))).toList());
  }

  public static DomContent framedTable(DomContent header, List<DomContent> rows) {
    return div(table(thead(header), tbody().with(rows))).withClass("table");
  }
}
