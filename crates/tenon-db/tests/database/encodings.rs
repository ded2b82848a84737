use tenon_db::{Encoding, decode};

fn last_line(bytes: &[u8]) -> String {
    let (text, encoding) = decode(bytes.to_vec()).unwrap();
    assert_eq!(encoding.encode(&text).unwrap(), bytes);
    text.rsplit(['\r', '\n']).next().unwrap().to_owned()
}

fn refusal(bytes: &[u8]) -> String {
    decode(bytes.to_vec()).unwrap_err().to_string()
}

#[test]
fn text_decodes_and_encodes_back_to_the_same_bytes() {
    assert_eq!(last_line(b""), "");
    assert_eq!(last_line(b"\xef\xbb\xbf\xc3\xa9"), "é");
    assert_eq!(last_line(b"\xef\xbb\xbf# coding: utf-8-unix\n\xc3\xa9"), "é");
    assert_eq!(last_line(b"# -*- coding: latin_1 -*-\n\xe9\x80"), "é\u{80}");
    assert_eq!(last_line(b"#!/usr/bin/python\r\n# vim: fileencoding=cp1252\r\n\x80"), "€");
    assert_eq!(last_line(b"\r# coding=euc_jp\r\xa4\xa2"), "あ");
    assert_eq!(last_line(b"# coding: cp932\n\x82\xa0"), "あ");
    assert_eq!(last_line(b"# coding: cp437\nx"), "x");
}

#[test]
fn a_declaration_counts_only_in_a_leading_comment() {
    assert_eq!(last_line("x = 1\n# coding: latin-1\né".as_bytes()), "é");
    assert_eq!(last_line("#\n#\n# coding: latin-1\né".as_bytes()), "é");
    assert_eq!(last_line("coding=latin1\né".as_bytes()), "é");
}

#[test]
fn what_python_refuses_names_its_cause() {
    assert!(refusal(b"\xff\xfex\0").contains("UTF-16"));
    assert!(refusal(b"x\0=\0").contains("UTF-16"));
    assert!(refusal(b"\xff\xfe\0\0x\0\0\0").contains("UTF-32"));
    assert!(refusal(b"x = 1\r\ny\0").starts_with("line 2 has a NUL"));
    assert!(refusal(b"\r\n\r'\xe9'").starts_with("byte 0xe9 on line 3 is not valid UTF-8"));
    assert!(
        refusal(b"# coding: ascii\n\xe9").starts_with("byte 0xe9 on line 2 is not valid ASCII")
    );
    assert!(refusal(b"# coding: euc-jp\n\n\xa4").starts_with("byte 0xa4 on line 3"));
    assert!(refusal(b"# coding: klingon").contains("`klingon`"));
    assert!(refusal(b"# coding: utf-16").contains("`utf-16`"));
    assert!(refusal(b"# coding: cp437\n\x82").contains("Tenon cannot read"));
    assert!(refusal(b"\xef\xbb\xbf# coding: latin-1").contains("byte-order mark"));
}

#[test]
fn a_character_that_does_not_fit_is_named() {
    assert_eq!(Encoding::Latin1.encode("é€").unwrap_err().character, '€');
    assert_eq!(
        Encoding::Legacy(encoding_rs::WINDOWS_1252).encode("€あ").unwrap_err().character,
        'あ'
    );
}
