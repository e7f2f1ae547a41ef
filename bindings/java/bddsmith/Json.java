package bddsmith;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The little JSON that a driver needs, since Java has none. It trusts what it reads. */
final class Json {
    private final String text;
    private int at;

    private Json(String text) {
        this.text = text;
    }

    /** Gives maps, lists, strings without escapes, booleans and ints. A list of ints is an int[]. */
    static Object read(String text) {
        return new Json(text).value();
    }

    private char next() {
        while (" ,:".indexOf(text.charAt(at)) >= 0) at++;
        return text.charAt(at);
    }

    private boolean takes(char sign) {
        boolean isThere = next() == sign;
        if (isThere) at++;
        return isThere;
    }

    private Object value() {
        if (takes('{')) {
            Map<Object, Object> object = new LinkedHashMap<>();
            while (!takes('}')) object.put(value(), value());
            return object;
        }
        if (takes('[')) {
            List<Object> list = new ArrayList<>();
            while (!takes(']')) list.add(value());
            boolean hasInts = !list.isEmpty() && list.get(0) instanceof Integer;
            return hasInts ? list.stream().mapToInt(item -> (Integer) item).toArray() : list;
        }
        if (takes('"')) {
            int start = at;
            at = text.indexOf('"', start) + 1;
            return text.substring(start, at - 1);
        }
        int start = at;
        while (",]} ".indexOf(text.charAt(at)) < 0) at++;
        return Character.isLetter(text.charAt(start)) ? (Object) (text.charAt(start) == 't') : Integer.parseInt(text, start, at, 10);
    }

    static StringBuilder write(Object value, StringBuilder out) {
        if (value instanceof Map) {
            out.append('{');
            ((Map<?, ?>) value).forEach((key, item) -> write(item, write(key, out).append(':')).append(','));
            return closed(out, '}');
        }
        if (value instanceof Iterable) {
            out.append('[');
            for (Object item : (Iterable<?>) value) write(item, out).append(',');
            return closed(out, ']');
        }
        if (value != null && value.getClass().isArray()) {
            out.append('[');
            for (int i = 0; i < java.lang.reflect.Array.getLength(value); i++) write(java.lang.reflect.Array.get(value, i), out).append(',');
            return closed(out, ']');
        }
        // JSON has no number for what is not finite. Infinity becomes null, and the others strings.
        boolean isFinite = !(value instanceof Double) || Double.isFinite((Double) value);
        if (!isFinite && (Double) value > 0) return out.append("null");
        if (isFinite && !(value instanceof CharSequence || value instanceof BigInteger)) return out.append(value);
        out.append('"');
        for (char sign : value.toString().toCharArray()) {
            boolean isPlain = sign >= ' ' && sign <= '~' && sign != '"' && sign != '\\';
            out.append(isPlain ? String.valueOf(sign) : String.format("\\u%04x", (int) sign));
        }
        return out.append('"');
    }

    private static StringBuilder closed(StringBuilder out, char bracket) {
        if (out.charAt(out.length() - 1) == ',') out.setLength(out.length() - 1);
        return out.append(bracket);
    }
}
