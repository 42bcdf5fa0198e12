// A SoapySDR driver, for the tests only, with the faults of a cheap radio. Its air is a file: the
// transmitter's true frequency and rate as two doubles, then complex floats.
//
//   driver=cheap,air=PATH   clock=HZ      the rates are this over a whole number
//                           ppm=N         how much too fast the clock and the oscillator run
//                           overflow=N    every Nth buffer that is received is lost
//                           loss=DB       between the two radios
//                           noise=DB      the receiver's own, relative to full scale
//                           log=PATH      a line for each setting and event
//                           fault=absent|deaf|mute|unplugged|stream
//
// As with a HackRF, only full buffers are sent, and those still queued at the end are dropped.

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <algorithm>
#include <cmath>
#include <complex>
#include <deque>
#include <fstream>
#include <random>
#include <unistd.h>

namespace {

using Sample = std::complex<float>;
using SoapySDR::Kwargs;
using SoapySDR::Range;
using SoapySDR::RangeList;
using SoapySDR::Stream;

constexpr size_t BUFFER = 1 << 14, QUEUED_BUFFERS = 120;
constexpr double TUNING_STEP = 3000, FULL_GAIN = 40;
constexpr long REACH = 8, PHASES = 512;

// DC, IQ imbalance (0.4 dB and 3 degrees), clipping and 8 bits.
Sample spoiled(Sample x)
{
    auto eight_bits = [](float v) { return std::clamp(std::rint(v * 128), -128.f, 127.f) / 128; };
    return {eight_bits(x.real() + 0.03f), eight_bits(1.05f * x.imag() + 0.05f * x.real() - 0.02f)};
}

class CheapRadio : public SoapySDR::Device {
public:
    explicit CheapRadio(const Kwargs& args) : args(args), log(text("log"), std::ios::app)
    {
        if (text("fault") == "absent")
            throw std::runtime_error("no cheap radio is on the bus");
        log.precision(12);
        log << std::unitbuf;
    }

    size_t getNumChannels(int direction) const override
    {
        return text("fault") != (direction == SOAPY_SDR_TX ? "mute" : "deaf");
    }

    std::vector<double> listSampleRates(int, size_t) const override { return {1e6, 2e6, 3e6, 8e6}; }
    double getSampleRate(int, size_t) const override { return rate; }
    void setSampleRate(int, size_t, double wanted) override
    {
        const double clock = number("clock", 50e6);
        log << "rate " << (rate = clock / std::round(clock / wanted)) << "\n";
    }

    std::vector<double> listBandwidths(int, size_t) const override { return {1.75e6, 3.5e6, 9e6}; }
    void setBandwidth(int, size_t, double width) override { log << "bandwidth " << width << "\n"; }

    RangeList getFrequencyRange(int, size_t) const override { return {Range(24e6, 2.5e9)}; }
    double getFrequency(int, size_t) const override { return frequency; }
    void setFrequency(int, size_t, double wanted, const Kwargs&) override
    {
        log << "frequency " << (frequency = TUNING_STEP * std::round(wanted / TUNING_STEP)) << "\n";
    }

    Range getGainRange(int, size_t) const override { return {0, FULL_GAIN}; }
    double getGain(int, size_t) const override { return gain; }
    void setGain(int, size_t, double wanted) override { log << "gain " << (gain = wanted) << "\n"; }
    bool hasGainMode(int direction, size_t) const override { return direction == SOAPY_SDR_RX; }
    void setGainMode(int, size_t, bool on) override { log << "agc " << on << "\n"; }

    std::vector<std::string> listAntennas(int, size_t) const override { return {"TX/RX", "AUX"}; }
    void setAntenna(int, size_t, const std::string& name) override { log << "antenna " << name << "\n"; }

    size_t getStreamMTU(Stream*) const override { return BUFFER; }
    int activateStream(Stream*, int, long long, size_t) override { return 0; }
    int deactivateStream(Stream*, int, long long) override { return 0; }
    void closeStream(Stream*) override { sent.close(); }

    Stream* setupStream(int direction, const std::string&, const std::vector<size_t>&, const Kwargs&) override
    {
        if (text("fault") == "stream")
            throw std::runtime_error("the stream is busy");
        log << "stream 1\n";
        const double error = 1 + number("ppm", 0) * 1e-6;
        const double ours[2] = {frequency * error, rate * error};
        if (direction == SOAPY_SDR_TX) {
            sent.open(text("air"), std::ios::binary);
            sent.write(reinterpret_cast<const char*>(ours), sizeof ours);
        } else {
            listen(ours[0], ours[1]);
        }
        return reinterpret_cast<Stream*>(this);
    }

    int writeStream(Stream*, const void* const* buffers, size_t count, int&, long long, long timeout) override
    {
        if (text("fault") == "unplugged")
            return usleep(timeout), SOAPY_SDR_TIMEOUT;
        const auto* samples = static_cast<const Sample*>(buffers[0]);
        const size_t taken = std::min(count, BUFFER - filling.size());
        const float amplitude = decibels(gain);
        for (size_t i = 0; i < taken; i++)
            filling.push_back(amplitude * spoiled(samples[i]));
        if (filling.size() == BUFFER) {
            queue.push_back(std::move(filling));
            filling.clear();
        }
        if (queue.size() > QUEUED_BUFFERS) {
            sent.write(reinterpret_cast<const char*>(queue.front().data()), BUFFER * sizeof(Sample));
            queue.pop_front();
        }
        return taken;
    }

    int readStream(Stream*, void* const* buffers, size_t count, int&, long long&, long timeout) override
    {
        if (text("fault") == "unplugged")
            return usleep(timeout), SOAPY_SDR_TIMEOUT;
        const size_t every = number("overflow", 0);
        if (every && now % BUFFER == 0 && now / BUFFER % every == every - 1) {
            now += BUFFER;
            return SOAPY_SDR_OVERFLOW;
        }
        count = std::min(count, BUFFER - now % BUFFER);
        if (now * step >= air.size())  // what was sent comes at full speed, and the rest in real time
            usleep(1e6 * count / rate);
        auto* samples = static_cast<Sample*>(buffers[0]);
        const float amplitude = decibels(gain - number("loss", 25));
        const float deviation = decibels(number("noise", -50)) * std::sqrt(6.f);  // of uniform noise
        auto noise = [&] { return deviation * (random() / float(random.max()) - 0.5f); };
        for (size_t i = 0; i < count; i++, now++)
            samples[i] = spoiled(amplitude * heard() + Sample(noise(), noise()));
        return count;
    }

private:
    std::string text(const char* key) const { return args.count(key) ? args.at(key) : ""; }
    double number(const char* key, double usual) const { return args.count(key) ? std::stod(args.at(key)) : usual; }
    static float decibels(double value) { return std::pow(10, value / 20); }

    void listen(double our_frequency, double our_rate)
    {
        now = 0, air.clear(), sinc.clear();  // SoapySDR hands out a device that is still open again
        double theirs[2];
        std::ifstream file(text("air"), std::ios::binary | std::ios::ate);
        const long bytes = long(file.tellg()) - long(sizeof theirs);
        if (bytes <= 0 || !file.seekg(0).read(reinterpret_cast<char*>(theirs), sizeof theirs))
            return;
        if (std::abs(theirs[0] - our_frequency) > our_rate / 2)
            return;
        air.resize(bytes / sizeof(Sample));
        file.read(reinterpret_cast<char*>(air.data()), air.size() * sizeof(Sample));
        step = theirs[1] / our_rate;
        turn = 2 * M_PI * (theirs[0] - our_frequency) / our_rate;
        for (long phase = 0; phase < PHASES; phase++)
            for (long k = 1 - REACH; k <= REACH; k++) {
                const double x = M_PI * (k - double(phase) / PHASES) + 1e-9;
                sinc.push_back(std::sin(x) / x * (0.5 + 0.5 * std::cos(x / REACH)));
            }
    }

    // The air at this receiver's own time and frequency.
    Sample heard() const
    {
        const long place = std::lround(now * step * PHASES), first = place / PHASES + 1 - REACH;
        if (first < 0 || first + 2 * REACH > long(air.size()))
            return 0;
        Sample sum = 0;
        for (long k = 0; k < 2 * REACH; k++)
            sum += air[first + k] * sinc[place % PHASES * 2 * REACH + k];
        return sum * Sample(std::polar(1.0, turn * now));
    }

    const Kwargs args;
    std::ofstream log, sent;
    double rate = 1e6, frequency = 100e6, gain = FULL_GAIN, step = 1, turn = 0;
    size_t now = 0;
    std::vector<Sample> filling, air;
    std::deque<std::vector<Sample>> queue;
    std::vector<float> sinc;
    std::minstd_rand random;
};

SoapySDR::Registry registry(
    "cheap",
    [](const Kwargs& args) { return SoapySDR::KwargsList{args}; },
    [](const Kwargs& args) -> SoapySDR::Device* { return new CheapRadio(args); },
    SOAPY_SDR_ABI_VERSION);

}  // namespace
