// A SoapySDR driver, for the tests only, with the faults of a cheap radio.
//
//   driver=cheap,air=PATH   clock=HZ      the rates are this over a whole number
//                           ppm=N         how much too fast the clock and the oscillator run
//                           queue=N       how many samples the transmitter queues
//                           overflow=N    every Nth buffer that is received is lost
//                           loss=DB       between the two radios
//                           noise=DB      the receiver's own, relative to full scale
//                           log=PATH      a line for each setting and event
//                           fault=absent|deaf|mute|unplugged|stream
//
// The transmitter sends only full buffers, as a HackRF does. As on a LimeSDR, its queue is deep,
// drains in real time, and is dropped at the end. As on a bladeRF, +1.0 wraps round. An underrun
// is only logged, and leaves no gap in the air, so that a busy machine fails no test.
// The receiver gives what was sent at full speed, and then noise in real time.

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <deque>
#include <optional>

#include "air.hpp"

namespace {

using SoapySDR::Kwargs;
using SoapySDR::Range;
using SoapySDR::RangeList;
using SoapySDR::Stream;

constexpr size_t BUFFER = 1 << 14;
constexpr double TUNING_STEP = 3000, FULL_GAIN = 40, LIME_QUEUE = 1 << 22;

float twelve_bits(float value) { return (((long(value * 2048) + 2048) & 4095) - 2048) / 2048.f; }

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

    RangeList getSampleRateRange(int, size_t) const override { return {Range(0.5e6, 8e6)}; }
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
    std::string getAntenna(int, size_t) const override { return antenna; }
    void setAntenna(int, size_t, const std::string& name) override { log << "antenna " << (antenna = name) << "\n"; }

    size_t getStreamMTU(Stream*) const override { return BUFFER; }
    int activateStream(Stream*, int, long long, size_t) override { return 0; }
    int deactivateStream(Stream*, int, long long) override { return 0; }

    void closeStream(Stream*) override
    {
        drain();
        sent.close();
    }

    Stream* setupStream(int direction, const std::string&, const std::vector<size_t>&, const Kwargs&) override
    {
        if (text("fault") == "stream")
            throw std::runtime_error("the stream is busy");
        log << "stream 1\n";
        const double error = 1 + number("ppm", 0) * 1e-6;
        const Tuning ours{frequency * error, rate * error};
        // SoapySDR hands out a device that is still open again.
        queue.clear(), filling.clear(), heard.reset(), due = 0, received = 0;
        if (direction == SOAPY_SDR_TX)
            sent.open(text("air"), ours);
        else
            recorded = heard.emplace(text("air"), ours).available();
        return reinterpret_cast<Stream*>(this);
    }

    int writeStream(Stream*, const void* const* buffers, size_t count, int&, long long, long timeout) override
    {
        if (text("fault") == "unplugged")
            return sleep_for(timeout * 1e-6), SOAPY_SDR_TIMEOUT;
        while (drain(), queue.size() * BUFFER >= number("queue", LIME_QUEUE))
            sleep_for(due - seconds());
        const auto* samples = static_cast<const Sample*>(buffers[0]);
        const size_t taken = std::min(count, BUFFER - filling.size());
        const float scale = amplitude(gain);
        for (size_t i = 0; i < taken; i++)
            filling.push_back(scale * spoiled({twelve_bits(samples[i].real()), twelve_bits(samples[i].imag())}));
        if (filling.size() == BUFFER) {
            if (queue.empty()) {
                if (due)
                    log << "underrun " << seconds() - due << "\n";
                due = seconds() + BUFFER / rate;
            }
            queue.push_back(std::move(filling));
            filling.clear();
        }
        return taken;
    }

    int readStream(Stream*, void* const* buffers, size_t count, int&, long long&, long timeout) override
    {
        if (text("fault") == "unplugged")
            return sleep_for(timeout * 1e-6), SOAPY_SDR_TIMEOUT;
        const size_t every = number("overflow", 0);
        const bool is_lost = every && received % BUFFER == 0 && received / BUFFER % every == every - 1;
        // LimeSuite returns only when it has all that was asked for.
        if (text("fault") != "whole_reads")
            count = is_lost ? BUFFER : std::min(count, BUFFER - received % BUFFER);
        due = received < recorded || !due ? seconds() : due + count / rate;
        received += count;
        sleep_for(due - seconds());
        if (is_lost)
            return heard->skip(count), SOAPY_SDR_OVERFLOW;
        auto* samples = static_cast<Sample*>(buffers[0]);
        const float signal = amplitude(gain - number("loss", 25)), noise = amplitude(number("noise", -50));
        for (size_t i = 0; i < count; i++)
            samples[i] = spoiled(signal * heard->next() + noise * heard->noise());
        return count;
    }

private:
    std::string text(const char* key) const { return args.count(key) ? args.at(key) : ""; }
    double number(const char* key, double usual) const { return args.count(key) ? std::stod(args.at(key)) : usual; }

    // Puts the buffers whose time has passed on the air.
    void drain()
    {
        while (!queue.empty() && due <= seconds()) {
            sent.send(queue.front());
            queue.pop_front();
            due += queue.empty() ? 0 : BUFFER / rate;
        }
    }

    const Kwargs args;
    std::ofstream log;
    std::string antenna = "TX/RX";
    double rate = 1e6, frequency = 100e6, gain = FULL_GAIN;
    double due = 0;  // when the current buffer ends
    size_t received = 0, recorded = 0;
    std::vector<Sample> filling;
    std::deque<std::vector<Sample>> queue;
    Transmission sent;
    std::optional<Reception> heard;
};

SoapySDR::Registry registry(
    "cheap",
    [](const Kwargs& args) { return SoapySDR::KwargsList{args}; },
    [](const Kwargs& args) -> SoapySDR::Device* { return new CheapRadio(args); },
    SOAPY_SDR_ABI_VERSION);

}  // namespace
