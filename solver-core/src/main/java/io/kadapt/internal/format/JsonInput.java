package io.kadapt.internal.format;

import static io.kadapt.internal.format.Text.quote;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.kadapt.model.InvalidInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Parses JSON with Jackson into values that keep their lines, which its own tree drops. */
final class JsonInput {
  static final int DEEPEST = 64;

  /** NaN is let through the parser so that its refusal can name the key. */
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .build();

  private static final Pattern COMMA_NUMBER = Pattern.compile("(?<![\\d.])-?\\d+,\\d+(?![\\d.])");

  /** [0,5, 0,5] is valid JSON, but its spacing shows that two numbers were meant. */
  private static final Pattern COMMA_LIST =
      Pattern.compile(
          "\\[\\s*+(?:-?\\d++,\\s++)*+(-?\\d++,\\d++)(?:,\\s|(?<=\\s-?\\d{1,9},\\d{1,20})])");

  private static final int NEARBY = 40;

  private final Text file;
  private final JsonParser parser;

  private JsonInput(Text file, JsonParser parser) {
    this.file = file;
    this.parser = parser;
  }

  static Json parse(Text file) {
    ForeignFiles.refuseCore(file);
    try (JsonParser parser = FACTORY.createParser(file.content())) {
      return new JsonInput(file, parser).document();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Json document() throws IOException {
    try {
      if (parser.nextToken() == null) {
        throw file.error(1, "the file is empty");
      }
      Json root = value("the file", line(), 0);
      if (parser.nextToken() != null) {
        throw file.error(line(), "more text follows the end of the JSON value");
      }
      return root;
    } catch (JsonProcessingException e) {
      throw explain(e);
    }
  }

  private Json value(String label, int line, int depth) throws IOException {
    if (depth > DEEPEST) {
      throw file.error(line, "the nesting is over the limit of " + DEEPEST + " levels");
    }
    Json.Value value =
        switch (parser.currentToken()) {
          case START_OBJECT -> members(depth);
          case START_ARRAY -> elements(label, depth);
          case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> numeral(label);
          case VALUE_STRING -> new Json.Word(parser.getText());
          default -> new Json.Literal(parser.getText());
        };
    return new Json(file, line, label, value);
  }

  private Json.Value members(int depth) throws IOException {
    Map<String, Json> members = new LinkedHashMap<>();
    while (parser.nextToken() != JsonToken.END_OBJECT) {
      // Escapes can spell a form that decoding has not seen.
      String key = Normalizer.normalize(parser.currentName(), Normalizer.Form.NFC);
      int line = line();
      parser.nextToken();
      if (members.put(key, value(key, line, depth + 1)) != null) {
        throw file.error(line, "the key " + quote(key) + " appears twice");
      }
    }
    return new Json.Members(members);
  }

  private Json.Value elements(String label, int depth) throws IOException {
    String content = file.content();
    int start = (int) parser.currentTokenLocation().getCharOffset();
    Matcher commas = COMMA_LIST.matcher(content).region(start, content.length());
    if (commas.lookingAt()) {
      throw file.error(line(), Numbers.decimalComma(commas.group(1)));
    }
    List<Json> elements = new ArrayList<>();
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      elements.add(value(label, line(), depth + 1));
    }
    return new Json.Elements(elements);
  }

  private Json.Value numeral(String label) throws IOException {
    double amount = parser.getDoubleValue();
    if (!Double.isFinite(amount)) {
      throw file.error(
          line(), quote(label) + " must be a finite number, but is " + quote(parser.getText()));
    }
    return new Json.Numeral(amount);
  }

  private int line() {
    return parser.currentTokenLocation().getLineNr();
  }

  private InvalidInputException explain(JsonProcessingException e) {
    JsonLocation place = e.getLocation() == null ? parser.currentLocation() : e.getLocation();
    int line = place.getLineNr();
    if (e instanceof StreamConstraintsException) {
      return file.error(line, "a number, key or text is over the limit on its length");
    }
    String content = file.content();
    int at = Math.min((int) place.getCharOffset(), content.length());
    if (content.startsWith("`", at)) {
      return file.error(line, "a Markdown code fence is not JSON: remove it");
    }
    if (e.getOriginalMessage().contains("end-of-input")
        || (at >= content.length() - 1
            && !parser.getParsingContext().inRoot()
            && !content.endsWith("}"))) {
      return file.error(line, "the file ends in the middle of a value: it is truncated");
    }
    Matcher commas = COMMA_NUMBER.matcher(content).useTransparentBounds(true);
    commas.region(Math.max(0, at - NEARBY), Math.min(content.length(), at + NEARBY));
    while (commas.find()) {
      if (commas.start() < at && at <= commas.end()) {
        return file.error(line, Numbers.decimalComma(commas.group()));
      }
    }
    // What follows these marks is advice to Jackson's programmers.
    String cause = e.getOriginalMessage().split(": enable `| \\(for \\w+ starting| \\(cons", 2)[0];
    return file.error(line, "not valid JSON at column " + place.getColumnNr() + ": " + cause);
  }
}
