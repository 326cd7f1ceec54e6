-- Saves a song with a plugin on its one track, and prints the track's peak in dB.
-- The arguments are the song's folder, the plugin's name, and the number of audio inputs.
-- With no inputs it is a MIDI track. With some, the track hears noise through the plugin's wet path.
local folder, name, inputs = arg[1], arg[2], tonumber(arg[3])

local backend = AudioEngine:set_backend("None (Dummy)", "", "")
backend:set_device_name("Uniform White Noise")
local song = create_session(folder, "song", 48000)

local order, mode = ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal
local tracks
if inputs == 0 then
	local midi = ARDOUR.ChanCount(ARDOUR.DataType("midi"), 1)
	local stereo = ARDOUR.ChanCount(ARDOUR.DataType("audio"), 2)
	tracks = song:new_midi_track(midi, stereo, true, ARDOUR.PluginInfo(), nil, nil, 1, "Strings", order, mode, true)
else
	tracks = song:new_audio_track(inputs, 2, nil, 1, "Strings", order, mode, true)
end
local track = tracks:front()
track:set_strict_io(true)

local insert = ARDOUR.LuaAPI.new_plugin(song, name, ARDOUR.PluginType.VST3, "")
assert(track:add_processor_by_index(insert, 0, nil, true) == 0, "the plugin does not fit")
if inputs > 0 then
	local plugin = insert:to_insert():plugin(0)
	for index = 0, plugin:parameter_count() - 1 do
		if plugin:parameter_label(index) == "Resonator Dry" then
			ARDOUR.LuaAPI.set_processor_param(insert, index, 0)
			print("dry off")
		end
	end
	sleep(0.5)
	for channel = 0, inputs - 1 do
		track:input():audio(channel):connect("system:capture_1")
	end
	track:monitoring_control():set_value(ARDOUR.MonitorChoice.MonitorInput, PBD.GroupControlDisposition.NoGroup)
end

sleep(2)
print("peak", track:peak_meter():meter_level(0, ARDOUR.MeterType.MeterPeak))
song:save_state("", false, false, false, false, false)
close_session()
