//! Sizes, counts and times, as people write and read them.

use std::time::Duration;

/// `65536`, `64K`, `1.5G`, `512MiB`. Every unit is a power of 1024.
pub fn parse_size(text: &str) -> Result<usize, String> {
    let plain = text.trim().replace('_', "").to_ascii_uppercase();
    let (number, unit) = plain.split_at(plain.find(char::is_alphabetic).unwrap_or(plain.len()));
    let shift = match unit {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(10),
        "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        "T" | "TB" | "TIB" => Some(40),
        _ => None,
    };
    let number = number.trim().parse::<f64>().ok().filter(|number| number.is_sign_positive());
    let (number, shift) =
        number.zip(shift).ok_or("write a size such as 65536, 512K, 64M or 1.5G")?;
    let bytes = number * (1u64 << shift) as f64;
    if bytes > (1u64 << 46) as f64 {
        return Err("the largest size is 64T".into());
    }
    Ok(bytes as usize)
}

/// `1000000`, `1_000_000`, `1e6`.
pub fn parse_count(text: &str) -> Result<u64, String> {
    let plain = text.trim().replace('_', "");
    let (digits, exponent) = plain.split_once(['e', 'E']).unwrap_or((&plain, "0"));
    let parts = digits.parse::<u64>().ok().zip(exponent.parse().ok());
    parts
        .and_then(|(digits, exponent)| digits.checked_mul(10u64.checked_pow(exponent)?))
        .ok_or_else(|| "write a whole number such as 5000, 1_000_000 or 1e9, below 1e19".into())
}

pub fn bytes(count: u64) -> String {
    if count < 1024 {
        return format!("{count} B");
    }
    scaled(count as f64, 1024.0, &[" B", " KiB", " MiB", " GiB", " TiB"])
}

pub fn time(duration: Duration) -> String {
    scaled(duration.as_secs_f64() * 1e6, 1000.0, &[" µs", " ms", " s"])
}

/// Three significant digits, in the largest unit that leaves one before the point.
pub fn scaled(mut amount: f64, step: f64, units: &[&str]) -> String {
    let mut unit = 0;
    while amount.round() >= step && unit + 1 < units.len() {
        (amount, unit) = (amount / step, unit + 1);
    }
    let decimals = usize::from(amount < 99.95) + usize::from(amount < 9.995);
    format!("{amount:.decimals$}{}", units[unit])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_as_people_write_them() {
        for text in ["1572864", "1536K", "1536kb", "1.5M", "1.5 MiB", "1_572_864B"] {
            assert_eq!(parse_size(text), Ok(3 << 19), "{text}");
        }
        for text in ["", "M", "-1", "1X", "1e3", "inf", "NaN", "1,5M", "99999T"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }

    #[test]
    fn counts_are_whole_and_never_wrap() {
        for text in ["2000000", "2_000_000", "2e6"] {
            assert_eq!(parse_count(text), Ok(2_000_000), "{text}");
        }
        for text in ["", "-1", "1.5", "e3", "2e19", "1e99", "1M"] {
            assert!(parse_count(text).is_err(), "{text}");
        }
    }

    #[test]
    fn amounts_have_three_digits() {
        assert_eq!(time(Duration::from_nanos(1_234)), "1.23 µs");
        assert_eq!(time(Duration::from_nanos(999_900)), "1.00 ms");
        assert_eq!(time(Duration::from_secs(1_234)), "1234 s");
        assert_eq!(bytes(1000), "1000 B");
        assert_eq!(bytes(25 << 20), "25.0 MiB");
    }
}
